#include <hullfit/host/json.hpp>
#include <hullfit/report/declarations.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "supervisor.hpp"

namespace hullfit::cli {

Command schema_command() {
  const auto run = [](const Arguments& arguments) {
    return supervise([&](const host::Guard& guard) {
      print(host::to_json(
          report::pipeline_schema(load_plugins(arguments.plugin_folders(), guard).plugins())));
      return done;
    });
  };
  return {"schema",
          {},
          "Print a JSON Schema of pipelines, plugin options included, for editors",
          "hullfit schema > hullfit.schema.json",
          {plugin_path_flag()},
          run};
}

}  // namespace hullfit::cli
