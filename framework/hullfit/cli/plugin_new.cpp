#include <fmt/core.h>
#include <unistd.h>

#include <hullfit/host/files.hpp>
#include <hullfit/host/outputs.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "supervisor.hpp"

namespace hullfit::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_template_bytes = std::size_t{1} << 20;

std::string replaced(std::string text, std::string_view old_text, std::string_view new_text) {
  for (std::size_t at = text.find(old_text); at != std::string::npos;
       at = text.find(old_text, at + new_text.size())) {
    text.replace(at, old_text.size(), new_text);
  }
  return text;
}

/// The project appears whole or not at all.
void write_project(const std::string& name) {
  const fs::path prefix = host::installation_prefix();
  const fs::path draft = fmt::format(".hullfit-{}", getpid());
  fs::create_directory(draft);
  try {
    for (const fs::directory_entry& entry :
         fs::directory_iterator(prefix / "share/hullfit/examples/plugin-template")) {
      const std::string text =
          replaced(host::read_file(entry.path(), most_template_bytes), "my-plugin", name);
      host::Destination(draft / entry.path().filename())
          .write(replaced(text, "@HULLFIT_PREFIX@", prefix.string()));
    }
    fs::rename(draft, name);
  } catch (...) {
    fs::remove_all(draft);
    throw;
  }
}

ExitStatus new_plugin(const Arguments& arguments) {
  const std::string& name = arguments.operands.front();
  if (!host::is_plugin_name(name)) {
    throw InputError(
        fmt::format("'{}' cannot name a plugin: use lower-case letters, digits, - and _, and start "
                    "with a letter",
                    name));
  }
  if (fs::exists(fs::symlink_status(name)))
    throw InputError(fmt::format("./{} exists already; choose another name", name));
  return supervise([&](const host::Guard& guard) {
    const host::Registry registry = load_plugins({}, guard);
    for (const host::Plugin& plugin : registry.plugins()) {
      if (plugin.name() == name)
        throw InputError(fmt::format("the name is taken by {}; choose another", plugin.describe()));
    }
    write_project(name);
    print(
        fmt::format("Wrote ./{0}. The method is in {0}/estimator.cpp. Next:\n\n  cd {0}\n  cmake "
                    "-B build && cmake --build build\n"
                    "  ctest --test-dir build\n  hullfit compare pipeline.yaml\n",
                    name));
    return done;
  });
}

}  // namespace

Command plugin_new_command() {
  return {"plugin new",
          {"NAME"},
          "Write a working plugin project into ./NAME",
          "hullfit plugin new mine",
          {},
          new_plugin};
}

}  // namespace hullfit::cli
