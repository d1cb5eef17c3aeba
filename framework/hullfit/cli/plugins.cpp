#include <hullfit/host/json.hpp>
#include <hullfit/report/declarations.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "supervisor.hpp"

namespace hullfit::cli {
namespace {

std::string describe(const host::Registry& registry, const Arguments& arguments) {
  const bool is_one = !arguments.operands.empty();
  const std::vector<host::Plugin> plugins =
      is_one ? std::vector{registry.at({arguments.operands.front(), "hullfit plugins"})}
             : registry.plugins();
  if (arguments.has("markdown")) return report::to_markdown(plugins);
  if (!arguments.has("json"))
    return is_one ? report::describe_plugin(plugins.front(), terminal_width())
                  : report::list_plugins(plugins);
  Value::List entries;
  for (const host::Plugin& plugin : plugins) entries.push_back(report::to_value(plugin));
  return host::to_json(is_one ? entries.front() : Value(entries));
}

ExitStatus plugins(const Arguments& arguments) {
  return supervise([&](const host::Guard& guard) {
    print(describe(load_plugins(arguments.plugin_folders(), guard), arguments));
    return done;
  });
}

}  // namespace

Command plugins_command() {
  return {"plugins",
          {"[NAME]"},
          "List the installed plugins, or one plugin's options",
          "hullfit plugins zonotope",
          {{"json", "", "print the declarations as JSON"},
           {"markdown", "", "print an option reference page"},
           plugin_path_flag()},
          plugins};
}

}  // namespace hullfit::cli
