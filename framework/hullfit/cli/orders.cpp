#include <algorithm>
#include <hullfit/host/json.hpp>
#include <hullfit/report/orders.hpp>
#include <hullfit/report/terminal.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "job.hpp"

namespace hullfit::cli {
namespace {

ExitStatus orders(const Arguments& arguments) {
  const host::OrderGrid grid = api::order_grid(arguments);
  Task task = read_task(arguments);
  host::Pipeline pipeline = host::parse_pipeline(std::move(task.request.pipeline));
  std::vector<host::Destination> outputs;
  if (const auto name = arguments.value("json")) outputs.push_back(destination_of(*name));
  std::vector<std::filesystem::path> inputs = pipeline.inputs();
  inputs.push_back(*task.file);
  host::check_outputs(outputs, inputs);
  const host::OrderComparison comparison = [&] {
    const Context context = console_context(arguments.thread_count());
    const ProgressLine progress("reading");
    return host::compare_orders(std::move(pipeline), grid, context);
  }();
  for (const host::Destination& output : outputs) {
    save(output, host::to_json(host::to_value(comparison)));
    if (!output.descriptor) tell("wrote " + output.name.string());
  }
  if (std::ranges::none_of(outputs, is_standard_output))
    print(report::to_text(report::summarize(comparison), terminal_width()));
  if (comparison.simplest() == nullptr) tell("warning: no structure holds up");
  return std::ranges::any_of(comparison.structures, &host::StructureScore::fits) ? done
                                                                                 : contradicted;
}

}  // namespace

Command orders_command() {
  Flags flags{{"na", "LOW:HIGH", "how many past outputs; by default as in the pipeline"},
              {"nb", "LOW:HIGH,...", "how many terms an input has; one range for all, or one each"},
              {"nk", "LOW:HIGH,...", "an input's delay in rows, likewise"}};
  for (const Flag& flag : pipeline_flags()) {
    if (flag.name == "data" || flag.name == "json" || flag.name == "set" || flag.name == "threads")
      flags.push_back(flag);
  }
  return {"orders",
          {"PIPELINE"},
          "Compare the orders of an ARX model, and name the simplest that holds up",
          "hullfit orders pipeline.yaml --na 1:4 --nb 1:4 --nk 0:5",
          std::move(flags),
          orders};
}

}  // namespace hullfit::cli
