#include "job.hpp"

#include <fmt/core.h>

#include <hullfit/host/files.hpp>
#include <hullfit/host/json.hpp>
#include <hullfit/host/outputs.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/report/html.hpp>
#include <hullfit/report/terminal.hpp>
#include <hullfit/text/names.hpp>

#include "console.hpp"
#include "supervisor.hpp"

namespace hullfit::cli {
namespace {

void describe_dry_run(const host::Run& run, const host::Plan& plan) {
  report::Summary summary = report::summarize(run);
  summary.notes.push_back(
      fmt::format("Would estimate {}.", text::list_names(run.dataset.model.parameters)));
  for (const host::Step& step : plan.steps)
    summary.notes.push_back(
        fmt::format("Would run {} with {}.", step.name, step.plugin.describe()));
  print(report::to_text(summary, terminal_width()));
}

ExitStatus announce(const host::Run& run, bool with_table) {
  ExitStatus status = report_errors([&] {
    if (with_table) print(report::to_text(report::summarize(run), terminal_width()));
    return done;
  });
  for (const std::string& note : run.dataset.notes) {
    if (!with_table) tell("note: " + note);
  }
  for (const std::string& warning : run.warnings) tell("warning: " + warning);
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

void estimate(api::Job& job, const Task& task, std::vector<Output>& outputs, const Context& context,
              const host::Guard& guard) {
  const ProgressLine progress("estimating");
  job.estimate(context, guard);
  const host::Run& run = job.run();
  for (Output& output : outputs) {
    if (output.flag == "report") {
      output.content = report::to_html(
          run, task.text ? *task.text : host::to_yaml(run.pipeline.tree), context, guard);
    } else {
      output.content =
          output.flag == "json" ? host::to_json(host::to_value(run)) : task.pipeline_to_save(run);
    }
  }
}

}  // namespace

std::vector<Output> outputs_of(const Arguments& arguments, const std::vector<std::string>& flags,
                               const std::vector<std::filesystem::path>& inputs) {
  std::vector<Output> outputs;
  std::vector<host::Destination> destinations;
  for (const std::string& flag : flags) {
    if (const auto name = arguments.value(flag))
      outputs.push_back({flag, destinations.emplace_back(destination_of(*name))});
  }
  host::check_outputs(destinations, inputs);
  return outputs;
}

// Files come first, so that no reader who is slow or has left can keep them from being written.
ExitStatus deliver(std::vector<Output>& outputs, const std::function<ExitStatus(bool)>& announce) {
  bool has_failed = false;
  const auto write = [&](bool streams) {
    for (Output& output : outputs) {
      if (output.destination.is_stream() != streams) continue;
      output.is_written = done == report_errors([&] {
                            save(output.destination, output.content);
                            return done;
                          });
      has_failed = has_failed || !output.is_written;
    }
  };
  write(false);
  const ExitStatus status = announce(std::ranges::none_of(
      outputs, [](const Output& output) { return is_standard_output(output.destination); }));
  write(true);
  for (const Output& output : outputs) {
    if (output.is_written && !output.destination.descriptor)
      tell("wrote " + output.destination.name.string());
  }
  return has_failed ? failure : status;
}

Task read_task(const Arguments& arguments) {
  const std::filesystem::path path = arguments.operands.front();
  const auto origin = host::make_origin(host::name_of_input(path), path.parent_path());
  const std::string bytes = host::read_file(path, host::most_pipeline_bytes);
  Task task{.request = {host::parse_yaml(bytes, origin)}, .file = path};
  api::change_pipeline(task.request.pipeline, arguments);
  if (!arguments.has("data") && !arguments.has("set") && bytes.find('\0') == std::string::npos)
    task.text = bytes;
  return task;
}

ExitStatus execute(Task task, const Arguments& arguments) {
  task.request.extras = {.saved_sets = arguments.has("json"), .scores = arguments.has("report")};
  task.request.plugin_folders = arguments.plugin_folders();
  api::Job job(std::move(task.request));
  std::vector<std::filesystem::path> inputs = job.run().pipeline.inputs();
  if (task.file) inputs.push_back(*task.file);
  std::vector<Output> outputs = outputs_of(arguments, {"json", "report", "save-pipeline"}, inputs);
  const Context context = console_context(arguments.thread_count());
  {
    const ProgressLine progress("reading");
    job.load(context);
  }
  return supervise([&](const host::Guard& guard) {
    const host::Registry registry = load_plugins(job.plugin_folders(), guard);
    const host::Plan& plan = job.plan(registry, guard);
    if (arguments.has("dry-run")) {
      describe_dry_run(job.run(), plan);
      return done;
    }
    estimate(job, task, outputs, context, guard);
    if (guard) guard("");
    context.check_cancelled();
    return deliver(outputs, [&](bool with_table) { return announce(job.run(), with_table); });
  });
}

}  // namespace hullfit::cli
