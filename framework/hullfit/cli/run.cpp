#include "commands.hpp"
#include "job.hpp"

namespace hullfit::cli {

Command run_command() {
  return {"run",
          {"PIPELINE"},
          "Run a pipeline's estimators and print the intervals",
          "hullfit run pipeline.yaml --json result.json --report report.html",
          pipeline_flags(),
          [](const Arguments& arguments) { return execute(read_task(arguments), arguments); }};
}

}  // namespace hullfit::cli
