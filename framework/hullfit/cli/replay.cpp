#include "replay.hpp"

#include <fmt/core.h>

#include <hullfit/api/replay.hpp>
#include <hullfit/report/csv.hpp>
#include <utility>

#include "console.hpp"
#include "supervisor.hpp"

namespace hullfit::cli {

Flags estimate_flags() {
  return {{"estimator", "NAME", "which of the saved results; by default the first that has a set"},
          plugin_path_flag()};
}

Flags replay_flags() { return estimate_flags() + selection_flags() + reading_flags(); }

host::DataSpec data_to_replay(const Arguments& arguments) {
  if (arguments.operands[0] == "-" && arguments.operands[1] == "-")
    throw InputError("only one of the result and the data can come from standard input");
  return host::parse_data(arguments.data_block({arguments.operands[1]}), "data");
}

ExitStatus with_estimate(
    const Arguments& arguments, const host::SavedResult& saved,
    const std::function<ExitStatus(const host::SavedEstimate&, const host::Guard&)>& work) {
  return supervise([&](const host::Guard& guard) {
    const host::Registry registry = load_plugins(arguments.plugin_folders(), guard);
    const host::SavedEstimate estimate =
        saved.estimate(arguments.value("estimator").value_or(""), registry, guard);
    if (!arguments.has("estimator") && saved.estimate_count() > 1)
      tell(fmt::format("note: using '{}'; --estimator picks another", estimate.name));
    if (!estimate.complete)
      tell(
          "note: a simpler set around the estimate was saved, so its bands are wider than need be");
    return work(estimate, guard);
  });
}

ExitStatus replay(const Arguments& arguments, const QuestionMaker& make_question,
                  const std::function<ExitStatus()>& finish) {
  const host::DataSpec spec = data_to_replay(arguments);
  const host::SavedResult saved = host::SavedResult::load(arguments.operands[0]);
  analysis::Question& question = make_question(saved);
  return with_estimate(arguments, saved, [&](const auto& estimate, const host::Guard& guard) {
    bool has_header = false;
    const auto print_answers = [&](const analysis::Answers& answers) {
      if (!std::exchange(has_header, true)) print(report::csv_header(answers));
      print(report::csv_lines(answers));
    };
    {
      std::optional<ProgressLine> progress;
      if (!api::is_live(spec)) progress.emplace("reading");
      api::replay(saved, estimate, spec, question,
                  {print_answers, [](const std::string& note) { tell("note: " + note); },
                   [](const std::string& warning) { tell("warning: " + warning); }},
                  console_context(arguments.thread_count()), guard);
    }
    return finish();
  });
}

ExitStatus replay(const Arguments& arguments, analysis::Question& question,
                  const std::function<ExitStatus()>& finish) {
  return replay(
      arguments, [&](const host::SavedResult&) -> analysis::Question& { return question; }, finish);
}

}  // namespace hullfit::cli
