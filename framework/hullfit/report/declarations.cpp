#include <fmt/core.h>

#include <array>
#include <hullfit/host/json.hpp>
#include <hullfit/report/declarations.hpp>
#include <hullfit/report/terminal.hpp>
#include <hullfit/text/names.hpp>
#include <hullfit/text/printable.hpp>

namespace hullfit::report {
namespace {

std::vector<std::string> names_of(const std::vector<Assumption>& assumptions) {
  std::vector<std::string> names;
  names.reserve(assumptions.size());
  for (const Assumption each : assumptions) names.emplace_back(name_of(each));
  return names;
}

std::string assumptions_of(const Declaration& declaration) {
  std::string text = fmt::format("The parameters are {}.", name_of(declaration.meaning));
  if (!declaration.honours.empty())
    text += fmt::format(" It honours {}.", text::list_names(names_of(declaration.honours)));
  if (!declaration.needs_one_of.empty())
    text +=
        fmt::format(" It needs {}.", text::list_names(names_of(declaration.needs_one_of), "or"));
  return text;
}

std::string default_of(const Option& option) {
  if (option.default_value.is_null()) return "unset";
  if (option.default_value.is_text()) return option.default_value.text();
  std::string json = host::to_json(option.default_value);
  std::erase(json, '\n');
  return json;
}

std::string markdown_text(std::string_view raw) {
  std::string escaped;
  for (const char letter : text::printable(raw)) {
    if (letter == '|' || letter == '<' || letter == '*') escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

Value to_value(const Option& option) {
  constexpr std::array type_names{"flag", "integer", "number", "choice",
                                  "text", "vector",  "matrix"};
  Value::List types;
  for (const OptionType type : option.types)
    types.emplace_back(type_names.at(static_cast<std::size_t>(type)));
  return Value::Map{{"name", option.name},
                    {"help", option.help},
                    {"types", types},
                    {"default", option.default_value},
                    {"choices", option.choices},
                    {"range", Vector{option.range.lower, option.range.upper}}};
}

}  // namespace

std::string list_plugins(const std::vector<host::Plugin>& plugins) {
  Grid grid{{"plugin", "parameters", "what it gives"}};
  for (const host::Plugin& plugin : plugins) {
    grid.push_back({plugin.name(), std::string(name_of(plugin.declaration().meaning)),
                    plugin.declaration().summary});
  }
  return to_text(grid, SIZE_MAX) + "\n'hullfit plugins NAME' lists a plugin's options.\n";
}

std::string describe_plugin(const host::Plugin& plugin, std::size_t width) {
  const Declaration& declaration = plugin.declaration();
  std::string out =
      wrapped(fmt::format("{}: {}", declaration.name, declaration.summary), 0, width) +
      wrapped(assumptions_of(declaration), 0, width) +
      wrapped("File: " + plugin.file.string(), 0, SIZE_MAX);
  for (const Option& option : declaration.options) {
    out += '\n' + wrapped(fmt::format("{}: {} (default: {})", option.name, describe(option),
                                      default_of(option)),
                          2, width);
    out += wrapped(option.help, 6, width);
  }
  return out;
}

std::string to_markdown(const std::vector<host::Plugin>& plugins) {
  std::string out =
      "# Plugin options\n\nGenerated from the plugins' declarations by `hullfit plugins "
      "--markdown`.\n";
  for (const host::Plugin& plugin : plugins) {
    const Declaration& declaration = plugin.declaration();
    out += fmt::format("\n## {}\n\nIt gives {}. {}\n", declaration.name,
                       markdown_text(declaration.summary), assumptions_of(declaration));
    if (!declaration.options.empty())
      out += "\n| option | values | default | meaning |\n|---|---|---|---|\n";
    for (const Option& option : declaration.options) {
      out += fmt::format("| `{}` | {} | {} | {} |\n", markdown_text(option.name),
                         markdown_text(describe(option)), markdown_text(default_of(option)),
                         markdown_text(option.help));
    }
  }
  return out;
}

Value to_value(const host::Plugin& plugin) {
  const Declaration& declaration = plugin.declaration();
  Value::List options;
  for (const Option& option : declaration.options) options.push_back(to_value(option));
  return Value::Map{{"name", declaration.name},
                    {"summary", declaration.summary},
                    {"meaning", std::string(name_of(declaration.meaning))},
                    {"honours", names_of(declaration.honours)},
                    {"needs_one_of", names_of(declaration.needs_one_of)},
                    {"options", options},
                    {"file", plugin.file.string()}};
}

}  // namespace hullfit::report
