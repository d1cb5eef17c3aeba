#include "commands.hpp"
#include "job.hpp"

namespace hullfit::cli {
namespace {

ExitStatus compare(const Arguments& arguments) {
  Task task = read_task(arguments);
  task.request.is_comparison = true;
  task.request.all_methods = arguments.has("all-methods");
  return execute(std::move(task), arguments);
}

}  // namespace

Command compare_command() {
  return {"compare",
          {"PIPELINE"},
          "Run every installed plugin that accepts the problem, side by side",
          "hullfit compare pipeline.yaml --report report.html",
          Flags{{"all-methods", "", "run every method of each plugin, not only its default"}} +
              pipeline_flags(),
          compare};
}

}  // namespace hullfit::cli
