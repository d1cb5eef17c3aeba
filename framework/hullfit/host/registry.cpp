#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <hullfit/host/registry.hpp>
#include <hullfit/text/names.hpp>
#include <set>
#include <sstream>

#include "internal/taking_turns.hpp"

namespace hullfit::host {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> search_path(const std::vector<fs::path>& folders) {
  std::vector<fs::path> all{installation_prefix() / "lib/hullfit/plugins"};
  const char* variable = std::getenv("HULLFIT_PLUGIN_PATH");
  std::istringstream entries(variable != nullptr ? variable : "");
  // An empty entry would mean the working directory.
  for (std::string entry; std::getline(entries, entry, ':');) {
    if (!entry.empty()) all.emplace_back(entry);
  }
  all.insert(all.end(), folders.begin(), folders.end());
  return all;
}

std::set<fs::path> libraries_in(const fs::path& folder, std::error_code& error) {
  if (fs::is_regular_file(folder, error)) return {folder};
  std::set<fs::path> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (entry.path().extension() == ".so") files.insert(entry.path());
  }
  return files;
}

}  // namespace

std::string Plugin::describe() const {
  return fmt::format("the plugin '{}' ({})", name(), origin.empty() ? file.string() : origin);
}

bool is_concurrent(const Declaration& declaration) {
  const Value* flag =
      declaration.extensions.is_map() ? declaration.extensions.find("concurrent") : nullptr;
  return flag != nullptr && *flag == Value(true);
}

Registry::Registry(const std::vector<fs::path>& folders, const Guard& guard,
                   const Embedding& embedding) {
  std::set<fs::path> seen;
  for (const fs::path& folder : search_path(folders)) {
    std::error_code error;
    const std::set<fs::path> files = libraries_in(folder, error);
    if (error)
      warnings_.push_back(
          fmt::format("cannot read the plugin folder {}: {}", folder.string(), error.message()));
    for (const fs::path& file : files) {
      if (seen.insert(fs::weakly_canonical(file, error)).second || error) add(file, guard);
    }
  }
  if (guard) guard("");
  for (const Plugin& plugin : embedding.plugins) {
    if (const Plugin* other = find(plugin.name())) {
      throw InputError(fmt::format("{} has the name of {}; give it another", plugin.describe(),
                                   other->describe()));
    }
    plugins_.push_back(plugin);
  }
  for (Plugin& plugin : plugins_) {
    if (!is_concurrent(plugin.declaration()))
      plugin.estimator = std::make_shared<TakingTurns>(plugin.estimator, embedding.turn);
  }
  std::stable_sort(plugins_.begin(), plugins_.end(), [](const Plugin& a, const Plugin& b) {
    return a.declaration().preference > b.declaration().preference;
  });
}

void Registry::add(const fs::path& file, const Guard& guard) {
  const auto fault = attempt(guard, "load " + file.string(), [&] {
    Plugin plugin = load_plugin(file);
    if (const Plugin* earlier = find(plugin.name()))
      throw std::runtime_error("its name duplicates that of " + earlier->describe());
    plugins_.push_back(std::move(plugin));
  });
  if (fault) warnings_.push_back(fmt::format("{} was not loaded: {}", file.string(), *fault));
}

const Plugin* Registry::find(std::string_view name) const {
  const auto found = std::ranges::find(plugins_, name, &Plugin::name);
  return found == plugins_.end() ? nullptr : &*found;
}

const Plugin& Registry::at(const model::Source& name) const {
  if (const Plugin* plugin = find(name.text)) return *plugin;
  std::vector<std::string> names;
  names.reserve(plugins_.size());
  for (const Plugin& plugin : plugins_) names.push_back(plugin.name());
  name.fail(fmt::format("the plugin '{}' is not installed (--plugin-path adds a folder); {}",
                        name.text, names.empty() ? "none is" : text::suggest(name.text, names)));
}

}  // namespace hullfit::host
