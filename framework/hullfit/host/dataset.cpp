#include <fmt/core.h>

#include <algorithm>
#include <hullfit/analysis/linearization.hpp>
#include <hullfit/host/constants.hpp>
#include <hullfit/host/constraints.hpp>
#include <hullfit/host/dataset.hpp>
#include <hullfit/host/left_out.hpp>
#include <hullfit/host/loose_names.hpp>
#include <hullfit/host/parameters.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/text/names.hpp>
#include <set>

namespace hullfit::host {
namespace {

namespace fs = std::filesystem;

bool is_same_file(const fs::path& one, const fs::path& other) {
  std::error_code error;
  return one == other || fs::equivalent(one, other, error);
}

bool validates_on_same_sheet(const Pipeline& pipeline) {
  const data::ReadOptions& other = pipeline.validate->reading;
  return other.sheet == pipeline.data.reading.sheet &&
         other.variable == pipeline.data.reading.variable;
}

/// The fit's record at which the validation's table starts, if that is a stretch of the fit's.
std::optional<std::size_t> first_validation_record(const Pipeline& pipeline) {
  const std::optional<DataSpec>& other = pipeline.validate;
  if (!other || other->values) return std::nullopt;
  if (other->files.empty()) return 0;
  const std::vector<fs::path>& files = pipeline.data.files;
  const auto found = std::search(files.begin(), files.end(), other->files.begin(),
                                 other->files.end(), is_same_file);
  if (found == files.end() || !validates_on_same_sheet(pipeline)) return std::nullopt;
  return static_cast<std::size_t>(found - files.begin());
}

bool validates_on_own_table(const Pipeline& pipeline) {
  return first_validation_record(pipeline) &&
         (pipeline.validate->files.empty() ||
          pipeline.validate->files.size() == pipeline.data.files.size());
}

void add_notes(Dataset& dataset, const std::vector<std::string>& notes) {
  dataset.notes.insert(dataset.notes.end(), notes.begin(), notes.end());
}

void note_shared_files(Dataset& dataset, const Pipeline& pipeline) {
  std::vector<std::string> shared;
  for (const fs::path& file : pipeline.validate->files) {
    const auto is_same = [&](const fs::path& other) { return is_same_file(file, other); };
    if (std::ranges::any_of(pipeline.data.files, is_same)) shared.push_back(file.string());
  }
  if (shared.empty() || !validates_on_same_sheet(pipeline)) return;
  dataset.notes.push_back(fmt::format(
      "validate shares {} with the fit, and kept no rows out of it.", text::list_names(shared)));
}

void note_records(Dataset& dataset, const std::vector<data::Record>& records,
                  std::string_view use) {
  if (records.size() < 2) return;
  std::vector<std::string> stretches;
  stretches.reserve(records.size());
  for (const data::Record& record : records) {
    stretches.push_back(fmt::format("{} ({} to {})", record.source, record.first_row + 1,
                                    record.first_row + record.row_count));
  }
  dataset.notes.push_back(
      fmt::format("The {}'s rows count on through {}.", use, text::list_names(stretches)));
}

void note_left_out(Dataset& dataset, const model::Samples& samples, std::string_view use) {
  if (const std::vector<std::size_t>& rows = samples.undecided_rows; !rows.empty())
    dataset.notes.push_back(describe_undecided(rows.size(), rows.front()));
  if (!samples.break_note.empty() && std::ranges::count(dataset.notes, samples.break_note) == 0)
    dataset.notes.push_back(samples.break_note);
  if (samples.skipped > 0) dataset.notes.push_back(describe_skipped(samples.skipped, use));
}

/// A share is of the samples themselves, whether they are fitted or held out.
void apply_outlier_share(model::Samples& samples, const Pipeline& pipeline) {
  if (const std::optional<Share>& share = pipeline.noise.outlier_share)
    samples.problem->set_outlier_count(share->of(samples.problem->sample_count()));
}

void note_outlier_share(Dataset& dataset, const Pipeline& pipeline) {
  if (!pipeline.noise.outlier_share) return;
  const Problem& problem = dataset.problem();
  dataset.notes.push_back(fmt::format("{} of {} allows {}.",
                                      pipeline.tree.at("noise", "").at("outliers", "").text,
                                      text::counted(problem.sample_count(), "row"),
                                      text::counted(problem.outlier_count(), "outlier")));
}

void bind_and_sample(Dataset& dataset, const Pipeline& pipeline, const model::NoiseSpec& noise,
                     const data::Table& table, const Context& context) {
  dataset.model = model::Model::bind(pipeline.model, noise, table);
  dataset.stated_prior = prior_of(pipeline, dataset.model.parameters, &PriorRange::nearest);
  model::SampleOptions options{.skip_missing = pipeline.data.skip_missing.value_or(false)};
  options.held_out = held_out_rows(pipeline, table);
  dataset.training = samples_of(dataset.model, table, pipeline.data, options, context);
  dataset.training.problem->set_prior(
      prior_of(pipeline, dataset.model.parameters, &PriorRange::outer));
  apply_constraints(pipeline, dataset.model, *dataset.training.problem, dataset.stated_prior);
  apply_outlier_share(dataset.training, pipeline);
  dataset.model.outliers = dataset.problem().outlier_count();
  if (noise.outliers >= dataset.problem().sample_count()) {
    pipeline.tree.at("noise", "")
        .at("outliers", "")
        .fail(fmt::format("noise.outliers must be less than the {} rows used",
                          dataset.problem().sample_count()));
  }
}

void fit_auto_bound(Dataset& dataset, const Pipeline& pipeline, const data::Table& table,
                    const Context& context) {
  const Node& key = pipeline.tree.at("noise", "").at("bound", "");
  model::NoiseSpec noise = pipeline.noise.stated;
  noise.bound = {std::nullopt, {"0", key.place()}};
  bind_and_sample(dataset, pipeline, noise, table, context);
  const Problem& problem = dataset.problem();
  if (problem.row_count() <=
      problem.parameter_count() + problem.outlier_count() * problem.output_count()) {
    key.fail("'bound: auto' needs more rows than parameters and outliers; give the bound");
  }
  const AutoBound& found =
      dataset.auto_bound.emplace(find_auto_bound(pipeline, dataset.model, problem, context));
  if (!(found.bound() <= model::largest_value))
    key.fail("no bound could be found from the data; give one");
  noise.bound->high.text = fmt::format("{}", found.bound());
  bind_and_sample(dataset, pipeline, noise, table, context);
  dataset.notes.push_back(describe(found, dataset.model.equations.size()));
}

bool has_columns(const data::Table& table, const model::Model& model) {
  for (const std::string& name : model.needed_columns()) {
    const std::optional<std::size_t> column = table.find(name);
    if (!column) return false;
    table.numbers(*column);
  }
  return true;
}

/// Another file may answer to the model's names by other rules, as by a header in place of units.
model::Model model_for(const data::Table& other, const Dataset& dataset, const Pipeline& pipeline) {
  const model::Model& fitted = dataset.model;
  if (has_columns(other, fitted) && !changes_constants(fitted, other)) return fitted;
  model::ModelSpec spec = pipeline.model;
  spec.constants = fitted.constants;
  model::NoiseSpec noise = pipeline.noise.stated;
  if (dataset.auto_bound) noise.bound = {{}, {fmt::format("{}", dataset.auto_bound->bound()), {}}};
  noise.outliers = fitted.outliers;
  model::Model anew = model::Model::bind(spec, noise, other);
  // With another count, a name has become an expression, or two names of one column have parted.
  return anew.columns.size() == fitted.columns.size() ? anew : fitted;
}

void add_validation(Dataset& dataset, const Pipeline& pipeline, const data::Table& table,
                    const Context& context) {
  const DataSpec& spec = *pipeline.validate;
  const bool own_table = validates_on_own_table(pipeline);
  const data::Table other =
      own_table ? table : load_table_for(dataset.model, spec, pipeline.data.reading, context);
  dataset.validation_records = other.records();
  if (!own_table) {
    add_notes(dataset, other.notes());
    add_notes(dataset, describe_changed_constants(dataset.model, other));
    add_notes(dataset, describe_loose_names(dataset.model, other));
    note_records(dataset, dataset.validation_records, "validation");
    if (!held_out_rows(pipeline, table)) note_shared_files(dataset, pipeline);
  } else if (!spec.rows) {
    dataset.notes.emplace_back(
        "validate names the fit's own file and no rows, so nothing was kept out of the fit.");
  }
  const bool skip_missing = spec.skip_missing.value_or(pipeline.data.skip_missing.value_or(false));
  const model::Model model = model_for(other, dataset, pipeline);
  dataset.validation =
      samples_of(model, other, spec, {.skip_missing = skip_missing, .one_by_one = true}, context);
  if (dataset.for_simulation) dataset.for_simulation = {model, other};
  apply_outlier_share(*dataset.validation, pipeline);
  note_left_out(dataset, *dataset.validation, "validation");
}

data::Table read_file_of(const DataSpec& spec, const fs::path& file, const Context& context) {
  try {
    return data::read_table(file, spec.reading, context);
  } catch (const InputError& error) {
    std::error_code ignored;
    if (spec.place.empty() || file == "-" || fs::exists(file, ignored)) throw;
    throw InputError(fmt::format("{}: {}", spec.place, error.what()));
  }
}

/// Rows that came twice would count twice against an energy bound or a number of outliers.
void refuse_repeated_files(const DataSpec& spec) {
  std::set<fs::path> seen;
  for (const fs::path& file : spec.files) {
    std::error_code error;
    const fs::path real = fs::canonical(file, error);
    if (!seen.insert(error ? file : real).second)
      throw InputError(fmt::format("{}: {} is listed twice", spec.place, file.string()));
  }
}

data::Table load_records(const DataSpec& spec,
                         const std::function<data::Table(const fs::path&)>& read) {
  if (spec.values) return *spec.values;
  refuse_repeated_files(spec);
  std::vector<data::Table> tables;
  tables.reserve(spec.files.size());
  for (const fs::path& file : spec.files) tables.push_back(read(file));
  return data::Table::join(std::move(tables));
}

}  // namespace

std::string describe_undecided(std::size_t count, std::size_t first_data_row) {
  return fmt::format(
      "Rounding hides on which side of a jump the model is in {}, from data row {} on. They are "
      "left out, so the intervals are outer bounds. Data of up to 15 digits avoid this.",
      text::counted(count, "row"), first_data_row);
}

std::string describe_skipped(std::size_t count, std::string_view use) {
  return fmt::format("Missing values: {} {} skipped in the {}.", count,
                     count == 1 ? "row was" : "rows were", use);
}

std::string Dataset::name_row(std::size_t data_row) const {
  const auto record = std::ranges::partition_point(records, [&](const data::Record& each) {
    return each.first_row + each.row_count < data_row;
  });
  if (records.size() < 2 || record == records.end()) return std::to_string(data_row);
  return fmt::format("{} of {}", data_row - record->first_row, record->source);
}

std::optional<model::RowRange> held_out_rows(const Pipeline& pipeline, const data::Table& table) {
  const std::optional<std::size_t> record = first_validation_record(pipeline);
  if (!record || !pipeline.validate->rows) return std::nullopt;
  const std::size_t start = table.records().at(*record).first_row;
  return model::RowRange{start + pipeline.validate->rows->first,
                         start + pipeline.validate->rows->last};
}

data::Table load_table(const DataSpec& spec, const Context& context) {
  return load_records(spec,
                      [&](const fs::path& file) { return read_file_of(spec, file, context); });
}

data::Table load_table_for(const model::Model& model, const DataSpec& spec,
                           const data::ReadOptions& fit_options, const Context& context) {
  return load_records(spec, [&](const fs::path& file) {
    std::error_code error;
    if (spec.reading == data::ReadOptions{} && fit_options != spec.reading &&
        fs::is_regular_file(file, error)) {
      for (const data::ReadOptions& options : {spec.reading, fit_options}) {
        try {
          data::Table table = data::read_table(file, options, context);
          if (has_columns(table, model)) return table;
        } catch (const InputError&) {
          continue;
        }
      }
    }
    return read_file_of(spec, file, context);
  });
}

model::Samples samples_of(const model::Model& model, const data::Table& table, const DataSpec& spec,
                          const model::SampleOptions& options, const Context& context) {
  if (spec.rows && spec.rows->last > table.row_count()) {
    throw InputError(fmt::format("{}: the rows end at {}, but {} has only {}", spec.rows_place,
                                 spec.rows->last, table.source(), table.row_count()));
  }
  model::Samples samples = model::build_samples(model, table, spec.rows, options, context);
  if (samples.problem) return samples;
  std::string cause =
      fmt::format("the first {} serve as history for the lags", model.longest_lag());
  if (const std::size_t lead = model.longest_lead(); lead > 0) {
    cause = fmt::format("a sample reads {} before its own and {} after",
                        text::counted(model.longest_lag(), "row"), lead);
  }
  if (spec.files.size() > 1) cause += " in each file";
  if (options.held_out) cause = "validate.rows keeps them all out";
  if (samples.skipped > 0) cause = "each has a missing value";
  if (!samples.break_note.empty()) cause += ". " + samples.break_note;
  throw InputError(fmt::format("{}: no row is left to use: {}", table.source(), cause));
}

Dataset build_dataset(const Pipeline& pipeline, const data::Table& table, const Context& context) {
  Dataset dataset{.source = table.source(), .notes = table.notes(), .records = table.records()};
  note_records(dataset, dataset.records, "fit");
  if (pipeline.noise.margin) {
    fit_auto_bound(dataset, pipeline, table, context);
  } else {
    bind_and_sample(dataset, pipeline, pipeline.noise.stated, table, context);
  }
  add_notes(dataset, describe_constants(dataset.model, table));
  add_notes(dataset, describe_loose_names(dataset.model));
  note_left_out(dataset, dataset.training, "fit");
  note_outlier_share(dataset, pipeline);
  if (analysis::has_linear_errors(dataset.problem()))
    dataset.least_squares = solve::fit_least_squares(dataset.problem(), context);
  for (const auto& definition : pipeline.derived)
    dataset.derived.emplace_back(definition, dataset.model);

  if (dataset.model.longest_lag() + dataset.model.longest_lead() > 0)
    dataset.for_simulation = {dataset.model, table};
  if (pipeline.validate) add_validation(dataset, pipeline, table, context);
  if (const auto repeated = dataset.model.repeated_uncertain_columns(); !repeated.empty()) {
    dataset.notes.push_back(
        fmt::format("A reading of {} stands in several terms or rows and is allowed a separate "
                    "error in each. That is safe, but wider "
                    "than need be.",
                    text::list_names(repeated, "or")));
  }
  if (pipeline.tree.find("track") != nullptr) {
    dataset.notes.emplace_back(
        "Only 'hullfit track' uses the track block; this fit has no window and no drift.");
  }
  if (pipeline.tree.find("study") != nullptr)
    dataset.notes.emplace_back(
        "Only 'hullfit study' uses the study block; this fit is of the data as they are.");
  return dataset;
}

}  // namespace hullfit::host
