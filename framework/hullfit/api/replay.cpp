#include <fmt/core.h>

#include <hullfit/analysis/extrapolation.hpp>
#include <hullfit/analysis/inversion.hpp>
#include <hullfit/api/replay.hpp>
#include <hullfit/data/stream.hpp>
#include <hullfit/host/constants.hpp>
#include <hullfit/host/dataset.hpp>
#include <hullfit/host/files.hpp>
#include <hullfit/host/loose_names.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/search/images.hpp>
#include <hullfit/text/names.hpp>
#include <utility>

namespace hullfit::api {
namespace {

constexpr std::size_t batch_rows = 4096;

class Replay {
 public:
  Replay(const host::SavedResult& saved, const host::SavedEstimate& estimate,
         analysis::Question& question, const Listener& listener, const Context& context,
         const host::Guard& guard)
      : saved_(saved),
        estimate_(estimate),
        question_(question),
        listener_(listener),
        context_(context),
        guard_(guard),
        expected_(question.adapt(saved.model())),
        atlas_(*estimate.set, context) {}

  void run(const host::DataSpec& spec) {
    // A guard that knows the set to crash says so now, before a pipe is read.
    with_set([] {});
    const model::SampleOptions options{
        .skip_missing = spec.skip_missing.value_or(saved_.data().skip_missing.value_or(false)),
        .one_by_one = true};
    if (is_live(spec)) {
      follow(spec, options);
    } else {
      const data::Table table =
          host::load_table_for(expected_, spec, saved_.data().reading, context_);
      for (const std::string& each : table.notes()) note(each);
      note_differences(table);
      const model::Model model = model_for(table);
      const model::Samples samples = host::samples_of(model, table, spec, options, context_);
      start_watch(model);
      watch_->read(table);
      answer(samples);
    }
    warn(question_.warnings().totals(answered_));
    if (skipped_ > 0)
      note(fmt::format("{} skipped for missing values", text::counted(skipped_, "row")));
    if (answered_ == 0) throw InputError("the input ended before a row that the model could use");
  }

 private:
  model::Model model_for(const data::Table& table) const {
    return question_.adapt(saved_.model_for(table));
  }

  void note(const std::string& sentence) const {
    if (listener_.on_note) listener_.on_note(sentence);
  }

  void note_differences(const data::Table& table) const {
    for (const std::string& each : host::describe_changed_constants(expected_, table)) note(each);
    for (const std::string& each : host::describe_loose_names(expected_, table)) note(each);
  }

  void warn(const std::vector<std::string>& sentences) const {
    for (const std::string& sentence : sentences) {
      if (listener_.on_warning) listener_.on_warning(sentence);
    }
  }

  void start_watch(const model::Model& model) {
    // New data may call a column otherwise, but it keeps its place among the model's.
    const std::vector<std::string>& names =
        model.columns.size() == expected_.columns.size() ? expected_.columns : model.columns;
    watch_.emplace(model,
                   [&](std::size_t column) { return training_range(saved_, names[column]); });
  }

  void hand_over() {
    if (listener_.on_answers) listener_.on_answers(batch_);
    batch_.rows.clear();
    batch_.cells.clear();
  }

  void with_set(const std::function<void()>& work) const {
    if (const auto fault = host::attempt(guard_, "use", work))
      throw std::runtime_error(fmt::format("{} failed: {}", estimate_.plugin.describe(), *fault));
  }

  void answer(const model::Samples& samples) {
    if (batch_.columns.empty()) {
      batch_.columns = question_.columns(expected_);
      hand_over();
    }
    if (!samples.break_note.empty()) note(samples.break_note);
    skipped_ += samples.skipped;
    if (!samples.problem) return;
    analysis::SampleReader reader(samples, &atlas_);
    reader.go_on_from(memory_);
    const std::size_t count = samples.problem->sample_count();
    const std::size_t step = question_.batch_size();
    for (std::size_t first = 0; first < count; first += step) {
      context_.progress("answering", static_cast<double>(first) / static_cast<double>(count));
      with_set([&] {
        for (std::size_t sample = first; sample < std::min(count, first + step); ++sample) {
          const std::size_t row = samples.problem->data_row(sample);
          watch_->judge(row, question_.warnings());
          if (question_.answer(*estimate_.set, reader, sample, batch_.cells))
            batch_.rows.push_back(row);
        }
      });
      warn(question_.warnings().take());
      if (!batch_.rows.empty()) hand_over();
    }
    memory_ = reader.memory();
    answered_ += count;
  }

  /// After a bad cell, going row by row answers all that came before it.
  void answer_at_hand(model::SampleStream& stream) {
    for (std::size_t most = batch_rows; stream.has_rows();) {
      model::Samples samples;
      try {
        samples = stream.take(most);
      } catch (const InputError&) {
        if (std::exchange(most, 1) == 1) throw;
        continue;
      }
      answer(samples);
    }
  }

  void follow(const host::DataSpec& spec, const model::SampleOptions& options) {
    const data::Descriptor input = host::open_input(spec.files.front());
    // A pipe cannot be read twice, so what settled the fit's ambiguities applies from the start.
    const data::ReadOptions& fit = saved_.data().reading;
    data::ReadOptions reading = spec.reading;
    if (!reading.decimal) reading.decimal = fit.decimal;
    if (!reading.dates) reading.dates = fit.dates;
    if (!reading.encoding) reading.encoding = fit.encoding;
    // Names that are not one for each column cannot tell the header from other lines.
    std::vector<std::string> wanted;
    if (expected_.columns.size() == saved_.column_count()) wanted = expected_.needed_columns();
    data::TableStream parts(input.get(), reading, std::move(wanted), fit.names, context_);
    std::optional<model::SampleStream> samples;
    while (auto part = parts.next()) {
      for (const std::string& each : part->notes()) note(each);
      if (!samples) {
        note_differences(*part);
        const model::Model model = model_for(*part);
        samples.emplace(model, options);
        start_watch(model);
      }
      watch_->read(*part);
      samples->push(std::move(*part));
      answer_at_hand(*samples);
    }
  }

  const host::SavedResult& saved_;
  const host::SavedEstimate& estimate_;
  analysis::Question& question_;
  const Listener& listener_;
  const Context& context_;
  const host::Guard& guard_;
  /// The model before the data's names are known.
  model::Model expected_;
  search::Atlas atlas_;
  analysis::SampleReader::Memory memory_;
  std::optional<analysis::ExtrapolationWatch> watch_;
  analysis::Answers batch_;
  std::size_t answered_ = 0;
  std::size_t skipped_ = 0;
};

Interval default_search(const std::string& name, Interval training_range) {
  if (!training_range.is_bounded()) {
    throw InputError(
        fmt::format("the result was saved without the training range of '{}', so there is no "
                    "telling where to search; give --within LOW HIGH, or fit again",
                    name));
  }
  if (training_range.width() == 0) {
    throw InputError(fmt::format(
        "'{}' was {} in every training row, so there is no telling where to search; give "
        "--within LOW HIGH",
        name, training_range.lower));
  }
  return analysis::default_search(training_range);
}

}  // namespace

Interval training_range(const host::SavedResult& saved, const std::string& column) {
  std::vector<std::string> names;
  for (const host::ColumnRange& each : saved.ranges()) names.push_back(each.column);
  if (names.empty()) return {};
  const auto found = data::Table::of_names("the saved ranges", names).find(column);
  return found ? saved.ranges()[*found].range : Interval();
}

std::unique_ptr<analysis::Question> inversion_of(
    const host::SavedResult& saved, const std::string& wanted, std::optional<Interval> within,
    const std::function<void(const std::string&)>& on_note) {
  const model::Model& model = saved.model();
  const std::size_t column = analysis::column_to_invert(model, wanted);
  const std::string& name = model.columns[column];
  const Interval range = training_range(saved, name);
  auto inversion = std::make_unique<analysis::Inversion>(
      model, column, within ? *within : default_search(name, range), range);
  if (const std::ptrdiff_t lag = model.reads().at(column).front(); lag != 0) {
    on_note(fmt::format("the model reads {}, so each row k gives that value",
                        expression::with_lag(name, lag)));
  }
  return inversion;
}

bool is_live(const host::DataSpec& data) {
  std::error_code error;
  return data.files.size() == 1 && !data.values && !data.rows &&
         (data.files.front() == "-" || std::filesystem::is_other(data.files.front(), error));
}

void replay(const host::SavedResult& saved, const host::SavedEstimate& estimate,
            const host::DataSpec& data, analysis::Question& question, const Listener& listener,
            const Context& context, const host::Guard& guard) {
  const StandardArithmetic standard;
  if (estimate.is_refuted && listener.on_warning) listener.on_warning(estimate.refutation());
  Replay(saved, estimate, question, listener, context, guard).run(data);
}

}  // namespace hullfit::api
