#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <hullfit/analysis/stopwatch.hpp>
#include <hullfit/api/study.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/report/study.hpp>
#include <hullfit/report/terminal.hpp>
#include <hullfit/text/names.hpp>
#include <type_traits>

#include "commands.hpp"
#include "console.hpp"
#include "job.hpp"
#include "supervisor.hpp"
#include "workers.hpp"

namespace hullfit::cli {
namespace {

using Trial = api::Study::Trial;

/// Takes a trial to or from bytes: `copy(address, size)` moves each part. Both ends are one
/// program, so the layouts agree.
template <typename Copy>
void transfer(Trial& trial, const Copy& copy) {
  const auto plain = [&](auto& value) {
    static_assert(std::is_trivially_copyable_v<std::remove_reference_t<decltype(value)>>);
    copy(&value, sizeof value);
  };
  const auto length = [&](auto& sequence) {
    std::size_t size = sequence.size();
    plain(size);
    sequence.resize(size);
  };
  length(trial);
  for (auto& [point, seed, estimator, status, message, is_varying, holds_truth, bounds, volume,
              seconds] : trial) {
    [&](auto&... values) { (plain(values), ...); }(point, seed, status, is_varying, holds_truth,
                                                   volume, seconds);
    [&](auto&... lists) {
      ((length(lists), copy(lists.data(), lists.size() * sizeof lists[0])), ...);
    }(estimator, message, bounds);
  }
}

/// On a terminal, one line that changes. Elsewhere, a new line now and then.
class Progress {
 public:
  explicit Progress(std::size_t total) : total_(total), is_terminal_(isatty(STDERR_FILENO) != 0) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() {
    if (is_terminal_) tell_verbatim("\r\x1b[K");
  }

  void advance() { ++done_; }

  void show() {
    const double now = stopwatch_.seconds();
    if (now < next_ && done_ < total_) return;
    next_ = now + (is_terminal_ ? 0.2 : 10);
    std::string line = fmt::format("study: {} of {} done in {:.0f} s", done_,
                                   text::counted(total_, "data set"), now);
    if (done_ > 0 && done_ < total_ && now > 1) {
      line += fmt::format(", about {:.0f} s to go",
                          now * static_cast<double>(total_ - done_) / static_cast<double>(done_));
    }
    tell_verbatim(is_terminal_ ? "\r" + line + "\x1b[K" : line + '\n');
  }

 private:
  std::size_t total_;
  bool is_terminal_;
  std::size_t done_ = 0;
  double next_ = 0;
  analysis::Stopwatch stopwatch_;
};

std::vector<Trial> run_trials(const api::Study& study, const host::Registry& registry,
                              std::size_t worker_count) {
  std::vector<Trial> trials(study.trial_count());
  Progress progress(trials.size());
  progress.show();
  const auto run = [&](std::size_t index, const host::Guard& guard) {
    Trial trial = study.run_trial(index, registry, {}, guard);
    std::string bytes;
    transfer(trial, [&](const void* part, std::size_t size) {
      bytes.append(static_cast<const char*>(part), size);
    });
    return bytes;
  };
  const auto take = [&](std::size_t index, std::string_view bytes) {
    transfer(trials[index], [&](void* part, std::size_t size) {
      bytes.remove_prefix(bytes.copy(static_cast<char*>(part), size));
    });
    progress.advance();
  };
  run_in_workers({trials.size(), run, take, [&] { progress.show(); }}, worker_count);
  return trials;
}

ExitStatus announce(const host::StudyResult& result, bool with_table) {
  const ExitStatus status = report_errors([&] {
    if (with_table) print(report::to_text(report::summarize(result), terminal_width()));
    return done;
  });
  for (const std::string& warning : report::warnings_of(result)) {
    if (!with_table) tell("warning: " + warning);
  }
  if (std::ranges::any_of(result.runs, &host::StudyRun::has_answer)) return status;
  tell("error: no run gave an answer");
  return failure;
}

ExitStatus study(const Arguments& arguments) {
  Task task = read_task(arguments);
  const std::string pipeline_text = task.text.value_or(host::to_yaml(task.request.pipeline));
  task.request.plugin_folders = arguments.plugin_folders();
  task.request.is_comparison = task.request.all_methods = arguments.has("all-methods");
  api::Study study(std::move(task.request));
  std::vector<std::filesystem::path> inputs = study.inputs();
  inputs.push_back(*task.file);
  std::vector<Output> outputs = outputs_of(arguments, {"csv", "latex", "svg", "report"}, inputs);
  const Context context = console_context(arguments.thread_count());
  {
    const ProgressLine progress("reading");
    study.load(context);
  }
  return supervise([&](const host::Guard& guard) {
    const host::Registry registry = load_plugins(study.plugin_folders(), guard);
    study.check(registry, context, guard);
    if (guard) guard("");
    if (arguments.has("dry-run")) {
      print(report::wrapped(fmt::format("Would run {} on {}.", text::list_names(study.estimators()),
                                        text::counted(study.trial_count(), "data set")),
                            0, terminal_width()));
      return done;
    }
    std::vector<Trial> trials = run_trials(study, registry, context.thread_count());
    const host::StudyResult result = std::move(study).finish(std::move(trials));
    for (Output& output : outputs)
      output.content = report::to_format(result, output.flag, pipeline_text);
    context.check_cancelled();
    return deliver(outputs, [&](bool with_table) { return announce(result, with_table); });
  });
}

}  // namespace

Command study_command() {
  Flags flags{{"csv", "FILE", "write a line for each run; - prints it in place of the table"},
              {"latex", "FILE", "write the table as LaTeX"},
              {"svg", "FILE", "write the plots as one figure for print"},
              {"all-methods", "", "also run every method of each installed plugin"}};
  for (const Flag& flag : pipeline_flags()) {
    if (flag.name != "json") flags.push_back(flag);
  }
  return {"study",
          {"PIPELINE"},
          "Repeat a pipeline over a grid of settings and simulated errors",
          "hullfit study configs/study.yaml --csv runs.csv --svg figure.svg",
          std::move(flags),
          study};
}

}  // namespace hullfit::cli
