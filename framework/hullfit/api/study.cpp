#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <hullfit/api/study.hpp>
#include <hullfit/host/parameters.hpp>
#include <hullfit/host/truth.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/text/names.hpp>
#include <thread>

namespace hullfit::api {
namespace {

using host::RunStatus;
using host::StudyRun;

void add_once(std::vector<std::string>& list, const std::string& item) {
  if (std::ranges::count(list, item) == 0) list.push_back(item);
}

host::StudyAxis axis_of(const host::VariedKey& key) {
  host::StudyAxis axis{.key = key.path.text, .scale = key.path.text};
  const bool is_share = key.values.front().text.ends_with('%');
  if (is_share) axis.scale += " (%)";
  if (axis.key == "data.rows") axis.scale = "number of rows";
  for (const host::Node& value : key.values) {
    axis.labels.push_back(host::label_of(value));
    std::optional<double> position;
    if (axis.key == "data.rows" && value.is_list()) {
      position = value.items.back().number("") - value.items.front().number("") + 1;
    } else if (value.text.ends_with('%') == is_share) {
      position = host::parse_number(value.text.substr(0, value.text.find('%')));
    }
    if (position && std::abs(*position) <= model::largest_value &&
        std::ranges::count(axis.positions, *position) == 0)
      axis.positions.push_back(*position);
  }
  if (axis.positions.size() < axis.labels.size()) axis = {axis.key, axis.labels, {}, axis.key};
  return axis;
}

/// A study scores nothing, so of `validate` only the rows that it keeps out of the fit remain.
void keep_only_held_out_rows(host::Pipeline& pipeline, const data::Table& table) {
  const std::optional<model::RowRange> rows = host::held_out_rows(pipeline, table);
  if (rows) {
    pipeline.validate = {
        .rows = rows, .rows_place = pipeline.validate->rows_place, .skip_missing = true};
  } else {
    pipeline.validate.reset();
  }
}

RunStatus status_of(host::Status status) {
  if (status == host::Status::ok) return RunStatus::ok;
  if (status == host::Status::unbounded) return RunStatus::unbounded;
  return status == host::Status::empty ? RunStatus::empty : RunStatus::failed;
}

/// For one thread, silent, and cancelled when `context` is.
Context quiet_context(const Context& context) {
  return Context(1, {}, [context] {
    context.check_cancelled();
    return false;
  });
}

}  // namespace

Study::Study(Request request)
    : request_(std::move(request)), points_(host::expand_grid(request_.pipeline, request_.tables)) {
  for (const host::VariedKey& key : host::parse_study(request_.pipeline).vary)
    result_.axes.push_back(axis_of(key));
  for (const host::GridPoint& point : points_) result_.points.push_back(point.choices);
  if (!points_.front().study.truth.empty()) result_.seeds = points_.front().study.seeds;
  request_.pipeline = {};
}

std::vector<std::filesystem::path> Study::inputs() const {
  std::vector<std::filesystem::path> files;
  for (const host::GridPoint& point : points_) {
    for (const std::filesystem::path& file : point.pipeline.inputs()) {
      if (std::ranges::count(files, file) == 0) files.push_back(file);
    }
  }
  return files;
}

std::vector<std::filesystem::path> Study::plugin_folders() const {
  std::vector<std::filesystem::path> folders = request_.plugin_folders;
  std::ranges::copy(points_.front().pipeline.plugin_path, std::back_inserter(folders));
  return folders;
}

void Study::load(const Context& context) {
  const StandardArithmetic standard;
  std::vector<std::pair<const host::DataSpec*, data::Table>> tables;
  std::vector<std::string> sources;
  for (host::GridPoint& point : points_) {
    host::Pipeline& pipeline = point.pipeline;
    auto known = std::ranges::find_if(tables, [&](const auto& entry) {
      return !pipeline.data.values && entry.first->files == pipeline.data.files &&
             entry.first->reading == pipeline.data.reading;
    });
    if (known == tables.end())
      known = tables.emplace(known, &pipeline.data, host::load_table(pipeline.data, context));
    data::Table table = known->second;
    add_once(sources, table.source());
    for (const std::string& note : table.notes()) add_once(result_.notes, note);
    keep_only_held_out_rows(pipeline, table);
    if (result_.seeds > 0) table = model::with_missing_outputs(pipeline.model, table);
    model::Model model = model::Model::bind(pipeline.model, pipeline.noise.stated, table);
    host::prior_of(pipeline, model.parameters, &host::PriorRange::nearest);
    Vector truth = result_.seeds > 0 ? host::truth_of(point.study, model) : Vector();
    loaded_.push_back({std::move(table), std::move(model), std::move(truth), {}});
  }
  result_.source = text::list_names(sources);
  name_quantities();
  if (result_.seeds > 0) describe_simulation();
  if (points_.front().pipeline.tree.find("track") != nullptr)
    result_.notes.emplace_back("Only 'hullfit track' uses the track block.");
}

void Study::name_quantities() {
  std::vector<std::string>& names = result_.quantities;
  const auto place_of = [&](const std::string& name) {
    add_once(names, name);
    return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
  };
  for (Loaded& loaded : loaded_) {
    for (const std::string& name : loaded.model.parameters) loaded.places.push_back(place_of(name));
  }
  for (const host::GridPoint& point : points_) {
    for (const auto& entry : point.study.truth) host::index_of_parameter(entry.name, names);
  }
  for (std::size_t i = 0; i < points_.size(); ++i) {
    for (const auto& derived : points_[i].pipeline.derived)
      loaded_[i].places.push_back(place_of(derived.name.text));
  }
}

void Study::describe_simulation() {
  std::vector<std::string> truths;
  std::vector<std::string> laws;
  std::vector<std::string> outputs;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    std::vector<std::string> values;
    for (const auto& [name, value] : points_[i].study.truth)
      values.push_back(fmt::format("{} = {}", name.text, value));
    add_once(truths, text::list_names(values));
    add_once(laws, std::string(host::name_of(points_[i].study.errors)));
    // A point that cannot be simulated says why in its runs.
    host::attempt({}, {}, [&] {
      for (const std::string& name : model::simulated_columns(loaded_[i].model))
        add_once(outputs, name);
    });
  }
  if (laws.size() == 1) result_.errors = laws.front();
  result_.notes.insert(result_.notes.begin(),
                       fmt::format("{} {} simulated on the data's own inputs, at {}.",
                                   text::list_names(outputs), outputs.size() == 1 ? "is" : "are",
                                   truths.size() == 1 ? truths.front() : "each point's truth"));
}

host::Dataset Study::dataset_of(std::size_t point, std::size_t seed, const Context& context) const {
  const host::Pipeline& pipeline = points_[point].pipeline;
  const Loaded& loaded = loaded_[point];
  if (loaded.truth.empty()) return host::build_dataset(pipeline, loaded.table, context);
  return host::simulate_dataset(points_[point], loaded.model, loaded.table, seed, context);
}

host::Plan Study::plan_of(std::size_t point, const host::Dataset& dataset,
                          const host::Registry& registry, const host::Guard& guard) const {
  const host::Pipeline& pipeline = points_[point].pipeline;
  return request_.is_comparison
             ? host::plan_comparison(pipeline, dataset, registry, guard, request_.all_methods)
             : host::plan_with_refusals(pipeline, dataset, registry, guard);
}

void Study::check(const host::Registry& registry, const Context& context,
                  const host::Guard& guard) {
  const StandardArithmetic standard;
  // An embedding program's estimators take turns on its interpreter's lock.
  const auto consider = [&](const host::Plugin& plugin) {
    suits_threads_ =
        suits_threads_ && host::is_concurrent(plugin.declaration()) && plugin.origin.empty();
  };
  for (const host::GridPoint& point : points_) {
    for (const host::EstimatorSpec& spec : point.pipeline.estimators) {
      const host::Plugin& plugin = registry.at(spec.plugin);
      host::parse_options(spec.options, plugin.declaration());
      consider(plugin);
    }
  }
  std::string first_fault;
  for (std::size_t point = 0; point < points_.size(); ++point) {
    try {
      const host::Dataset dataset = dataset_of(point, 1, context);
      const host::Plan plan = plan_of(point, dataset, registry, guard);
      // This one throws, and names the plugins that would do.
      if (plan.steps.empty()) host::plan_run(points_[point].pipeline, dataset, registry, guard);
      for (const host::Step& step : plan.steps) {
        estimators_.push_back(step.name);
        consider(step.plugin);
      }
      return;
    } catch (const InputError& error) {
      if (first_fault.empty()) first_fault = error.what();
    }
  }
  throw InputError(first_fault);
}

std::size_t Study::trial_count() const {
  return points_.size() * std::max<std::size_t>(result_.seeds, 1);
}

// The points take turns, so that the share of the trials done is about that of the work.
StudyRun Study::blank_run(std::size_t index, std::string estimator) const {
  return {.point = index % points_.size(),
          .seed = result_.seeds == 0 ? 0 : index / points_.size() + 1,
          .estimator = std::move(estimator),
          .bounds = Box(result_.quantities.size(), {host::no_number, host::no_number})};
}

void Study::record(const host::Outcome& outcome, const host::Dataset& dataset,
                   const Context& context, StudyRun& run) const {
  const Loaded& loaded = loaded_[run.point];
  Box bounds(loaded.places.size(), empty_interval);
  run.volume = 0;
  if (outcome.has_set()) {
    const Set& set = *outcome.estimate.set;
    bounds = outcome.bounds;
    for (const analysis::Derived& each : dataset.derived)
      bounds.push_back(each.bound(set, context).range);
    run.volume = set.volume().value_or(host::no_number);
    if (run.volume < 0) throw std::runtime_error("the set's volume is negative");
  }
  if (!loaded.truth.empty()) run.holds_truth = host::holds(outcome, loaded.truth);
  for (std::size_t j = 0; j < bounds.size(); ++j) run.bounds[loaded.places[j]] = bounds[j];
  run.status = status_of(outcome.status);
  run.seconds = outcome.seconds;
  run.is_varying = outcome.meaning() == Meaning::varying;
}

Study::Trial Study::run_trial(std::size_t index, const host::Registry& registry,
                              const Context& context, const host::Guard& guard) const {
  const StudyRun first = blank_run(index, {});
  Trial runs;
  const auto add_without_answer = [&](const std::string& name, RunStatus status, std::string why) {
    StudyRun& run = runs.emplace_back(blank_run(index, name));
    run.status = status;
    run.message = std::move(why);
  };
  host::Dataset dataset;
  host::Plan plan;
  if (const auto fault = host::attempt(guard, "prepare the data", [&] {
        dataset = dataset_of(first.point, first.seed, context);
        plan = plan_of(first.point, dataset, registry, guard);
        host::require_in_saved_priors(plan, loaded_[first.point].truth);
      })) {
    std::vector<std::string> names;
    for (const host::EstimatorSpec& spec : points_[first.point].pipeline.estimators)
      names.push_back(spec.name);
    for (const std::string& name : names.empty() || request_.is_comparison ? estimators_ : names)
      add_without_answer(name, RunStatus::failed, *fault);
    return runs;
  }
  for (const host::Outcome& outcome :
       host::run_steps(plan.steps, dataset, {.is_bare = true}, context, guard)) {
    const host::Step& step = outcome.step;
    StudyRun run = blank_run(index, step.name);
    if (outcome.status == host::Status::failed) {
      add_without_answer(step.name, RunStatus::failed, outcome.message);
    } else if (const auto fault = host::attempt(guard, step.label(),
                                                [&] { record(outcome, dataset, context, run); })) {
      add_without_answer(step.name, RunStatus::failed,
                         fmt::format("{} failed: {}", step.plugin.describe(), *fault));
    } else {
      runs.push_back(std::move(run));
    }
  }
  for (const host::Refusal& refusal : plan.refusals)
    add_without_answer(refusal.name, RunStatus::refused, refusal.reason);
  return runs;
}

host::StudyResult Study::finish(std::vector<Trial> trials) && {
  for (Trial& trial : trials) std::ranges::move(trial, std::back_inserter(result_.runs));
  std::ranges::stable_sort(result_.runs, {}, &StudyRun::point);
  return std::move(result_);
}

host::StudyResult Study::run(const Context& context) && {
  load(context);
  const host::Registry registry(plugin_folders(), {}, request_.embedding);
  std::ranges::copy(registry.warnings(), std::back_inserter(result_.notes));
  const Context quiet = quiet_context(context);
  check(registry, quiet);
  std::vector<Study::Trial> trials(trial_count());
  std::atomic<std::size_t> done = 0;
  const std::thread::id caller = std::this_thread::get_id();
  (suits_threads_ ? context : quiet).parallel_for(trials.size(), [&](std::size_t index) {
    trials[index] = run_trial(index, registry, quiet);
    const double share = static_cast<double>(++done) / static_cast<double>(trials.size());
    if (std::this_thread::get_id() == caller) context.progress("study", share);
  });
  return std::move(*this).finish(std::move(trials));
}

}  // namespace hullfit::api
