#include "replay.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <hullfit/data/stream.hpp>
#include <hullfit/host/dataset.hpp>
#include <hullfit/host/saved_result.hpp>
#include <hullfit/report/csv.hpp>
#include <hullfit/text/names.hpp>

#include "console.hpp"
#include "supervisor.hpp"

namespace hullfit::cli {
namespace {

constexpr std::size_t batch_rows = 4096;

class Replay {
 public:
  Replay(const host::SavedResult& saved, host::SavedEstimate estimate, RowWriter& writer,
         const host::Guard& guard)
      : saved_(saved),
        estimate_(std::move(estimate)),
        writer_(writer),
        guard_(guard),
        model_(writer.adapt(saved.model())) {
    with_set([] {});
  }

  void run(const host::DataSpec& spec) {
    const model::SampleOptions options{
        .skip_missing = spec.skip_missing.value_or(saved_.data().skip_missing.value_or(false)),
        .one_by_one = true};
    std::error_code error;
    const bool is_live = *spec.file == "-" || std::filesystem::is_other(*spec.file, error);
    if (is_live && !spec.rows) {
      follow(spec, options);
    } else {
      const ProgressLine progress("reading");
      const data::Table table = host::load_table_for(model_, spec, saved_.data().reading, context_);
      for (const std::string& note : table.notes()) tell("note: " + note);
      answer(host::samples_of(model_, table, spec, options, context_));
    }
    if (skipped_ > 0)
      tell(fmt::format("note: {} skipped for missing values", text::counted(skipped_, "row")));
    if (answered_ == 0) throw InputError("the input ended before a row that the model could use");
  }

 private:
  void with_set(const std::function<void()>& work) const {
    if (const auto fault = host::attempt(guard_, "use", work))
      throw std::runtime_error(fmt::format("{} failed: {}", estimate_.plugin.describe(), *fault));
  }

  std::string header() const {
    std::string line = "row";
    for (const model::Equation& equation : model_.equations) {
      for (const std::string& suffix : writer_.suffixes())
        line += ',' + report::csv_text(equation.label + suffix);
    }
    for (const std::string& name : writer_.last_columns()) line += ',' + name;
    return line + '\n';
  }

  void answer(const model::Samples& samples) {
    if (!std::exchange(started_, true)) print(header());
    if (!samples.break_note.empty()) tell("note: " + samples.break_note);
    skipped_ += samples.skipped;
    if (!samples.problem) return;
    analysis::SampleReader reader(samples);
    const std::size_t count = samples.problem->sample_count();
    for (std::size_t first = 0; first < count; first += batch_rows) {
      context_.progress("answering", static_cast<double>(first) / static_cast<double>(count));
      std::string lines;
      with_set([&] {
        for (std::size_t sample = first; sample < std::min(count, first + batch_rows); ++sample) {
          std::string cells;
          if (writer_.write(*estimate_.set, reader, sample, cells))
            lines += std::to_string(samples.problem->data_row(sample)) + cells + '\n';
        }
      });
      if (!lines.empty()) print(lines);
    }
    answered_ += count;
  }

  void follow(const host::DataSpec& spec, const model::SampleOptions& options) {
    const int descriptor =
        *spec.file == "-" ? STDIN_FILENO : open(spec.file->c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) throw InputError(fmt::format("cannot read {}", spec.file->string()));
    // A pipe cannot be read twice, so what settled the fit's ambiguities applies from the start.
    const data::ReadOptions& fit = saved_.data().reading;
    data::ReadOptions reading = spec.reading;
    if (!reading.decimal) reading.decimal = fit.decimal;
    if (!reading.dates) reading.dates = fit.dates;
    if (!reading.encoding) reading.encoding = fit.encoding;
    data::TableStream stream(descriptor, reading, model_.needed_columns(), fit.names, context_);
    model::SampleStream samples(model_, options);
    while (auto part = stream.next()) {
      samples.push(std::move(*part));
      // After a bad cell, going row by row answers all that came before it.
      for (std::size_t most = batch_rows; samples.has_rows();) {
        try {
          answer(samples.take(most));
        } catch (const InputError&) {
          if (std::exchange(most, 1) == 1) throw;
        }
      }
    }
  }

  const host::SavedResult& saved_;
  host::SavedEstimate estimate_;
  RowWriter& writer_;
  const host::Guard& guard_;
  model::Model model_;
  Context context_ = console_context(Arguments().thread_count());
  bool started_ = false;
  std::size_t answered_ = 0;
  std::size_t skipped_ = 0;
};

}  // namespace

Flags replay_flags() {
  return Flags{{"estimator", "NAME",
                "which of the saved results; by default the first that has a set"},
               plugin_path_flag()} +
         selection_flags() + reading_flags();
}

ExitStatus replay(const Arguments& arguments, RowWriter& writer) {
  const host::DataSpec spec = host::parse_data(arguments.data_block(arguments.operands[1]), "data");
  if (arguments.operands[0] == "-" && *spec.file == "-")
    throw InputError("only one of the result and the data can come from standard input");
  const host::SavedResult saved = host::SavedResult::load(arguments.operands[0]);
  return supervise([&](const host::Guard& guard) {
    const host::Registry registry = load_plugins(arguments.plugin_folders(), guard);
    const host::SavedEstimate estimate =
        saved.estimate(arguments.value("estimator").value_or(""), registry, guard);
    if (!arguments.has("estimator") && saved.estimate_count() > 1)
      tell(fmt::format("note: using '{}'; --estimator picks another", estimate.name));
    if (!estimate.complete)
      tell(
          "note: a simpler set around the estimate was saved, so its bands are wider than need be");
    Replay(saved, estimate, writer, guard).run(spec);
    return writer.finish();
  });
}

}  // namespace hullfit::cli
