#include "job.hpp"

#include <fmt/core.h>

#include <hullfit/host/files.hpp>
#include <hullfit/host/json.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/report/html.hpp>
#include <hullfit/report/terminal.hpp>

#include "console.hpp"
#include "supervisor.hpp"

namespace hullfit::cli {
namespace {

void replace_data(host::Node& tree, const std::string& file) {
  const auto origin = host::make_origin("--data");
  host::Node& data = tree.entry("data", origin);
  if (!data.is_map()) data = {.origin = origin};
  data.erase("values");
  data.entry("file", origin) = host::Node::from_value(file, origin);
}

void describe_dry_run(const host::Run& run, const host::Plan& plan) {
  report::Summary summary = report::summarize(run);
  for (const host::Step& step : plan.steps)
    summary.notes.push_back(
        fmt::format("Would run {} with {}.", step.name, step.plugin.describe()));
  print(report::to_text(summary, terminal_width()));
}

ExitStatus announce(const host::Run& run, bool with_table) {
  if (with_table) print(report::to_text(report::summarize(run), terminal_width()));
  for (const std::string& note : run.dataset.notes) {
    if (!with_table) tell("note: " + note);
  }
  ExitStatus status = done;
  for (const host::Outcome& outcome : run.outcomes) {
    if (outcome.status == host::Status::ok) continue;
    const bool failed = outcome.status == host::Status::failed;
    tell(fmt::format("{}: {}: {}", failed ? "error" : "warning", outcome.step.name,
                     with_table && !failed ? fmt::format("the set is {}", name_of(outcome.status))
                                           : report::explain(outcome, run)));
    for (const std::string& note : outcome.estimate.notes) {
      if (!with_table) tell(fmt::format("note: {}: {}", outcome.step.name, note));
    }
    if (failed) status = failure;
    if (outcome.status == host::Status::empty && status == done) status = contradicted;
  }
  return status;
}

ExitStatus run_and_report(Job& job, const host::Plan& plan, const Arguments& arguments,
                          const host::Guard& guard) {
  const Context context = console_context(arguments.thread_count());
  host::Run& run = job.run;
  std::map<std::string, std::string> outputs;
  {
    const ProgressLine progress("estimating");
    const host::Extras extras{.saved_sets = arguments.has("json"),
                              .scores = arguments.has("report") || job.is_comparison};
    run.outcomes = host::run_steps(plan.steps, run.dataset, extras, context, guard);
    if (const auto path = arguments.value("report"))
      outputs[*path] = report::to_html(run, job.pipeline_text, context, guard);
    if (const auto path = arguments.value("json"))
      outputs[*path] = host::to_json(host::to_value(run));
    if (const auto path = arguments.value("save-pipeline"))
      outputs[*path] = job.pipeline_to_save(plan);
  }
  if (guard) guard("");
  context.check_cancelled();
  ExitStatus status = announce(run, !outputs.contains("-") && !outputs.contains("/dev/stdout"));
  for (const auto& output : outputs) {
    const auto write = [&] {
      save(output.first, output.second);
      if (output.first != "-") tell("wrote " + output.first);
      return done;
    };
    if (report_errors(write) != done) status = failure;
  }
  return status;
}

}  // namespace

void check_output_flags(const Arguments& arguments,
                        const std::vector<std::filesystem::path>& inputs) {
  std::vector<std::filesystem::path> outputs;
  for (const char* flag : {"json", "report", "save-pipeline"}) {
    if (const auto path = arguments.value(flag)) outputs.emplace_back(*path);
  }
  host::check_outputs(outputs, inputs);
}

Job load_job(const Arguments& arguments) {
  const std::filesystem::path path = arguments.operands.front();
  Job job{.pipeline_text = host::read_file(path, host::most_pipeline_bytes)};
  host::Node tree = host::parse_yaml(
      job.pipeline_text, host::make_origin(host::name_of_input(path), path.parent_path()));
  if (tree.is_map()) {
    if (const auto file = arguments.value("data")) replace_data(tree, *file);
    for (const std::string& setting : arguments.values("set")) host::apply_setting(tree, setting);
  }
  const bool is_as_written = !arguments.has("data") && !arguments.has("set") &&
                             job.pipeline_text.find('\0') == std::string::npos;
  if (arguments.has("report") && !is_as_written) job.pipeline_text = host::to_yaml(tree);
  const host::Pipeline& pipeline = job.run.pipeline = host::parse_pipeline(std::move(tree));
  std::vector<std::filesystem::path> inputs = pipeline.inputs();
  inputs.push_back(path);
  check_output_flags(arguments, inputs);

  const Context context = console_context(arguments.thread_count());
  const ProgressLine progress("reading");
  job.run.dataset =
      host::build_dataset(pipeline, host::load_table(pipeline.data, context), context);
  return job;
}

ExitStatus execute(Job job, const Arguments& arguments) {
  host::Run& run = job.run;
  std::vector<std::filesystem::path> folders = arguments.plugin_folders();
  folders.insert(folders.end(), run.pipeline.plugin_path.begin(), run.pipeline.plugin_path.end());
  return supervise([&](const host::Guard& guard) {
    const host::Registry registry = load_plugins(folders, guard);
    const host::Plan plan = (job.is_comparison ? host::plan_comparison : host::plan_run)(
        run.pipeline, run.dataset, registry, guard);
    run.refusals = plan.refusals;
    if (!arguments.has("dry-run")) return run_and_report(job, plan, arguments, guard);
    describe_dry_run(run, plan);
    return done;
  });
}

}  // namespace hullfit::cli
