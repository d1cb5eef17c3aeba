#pragma once

#include <filesystem>
#include <hullfit/host/guard.hpp>
#include <hullfit/model/spec.hpp>
#include <hullfit/sdk/estimator.hpp>
#include <memory>
#include <vector>

namespace hullfit::host {

/// A loaded library. It is never unloaded, because its sets and exceptions may outlive any owner.
struct Plugin {
  std::filesystem::path file;
  std::shared_ptr<const SetEstimator> estimator;

  const Declaration& declaration() const { return estimator->declaration(); }
  const std::string& name() const { return declaration().name; }
  /// "the plugin 'NAME' (FILE)"
  std::string describe() const;
};

bool is_plugin_name(std::string_view name);

/// Throws `std::runtime_error` with the cause if the file is not a usable plugin.
Plugin load_plugin(const std::filesystem::path& file);

/// Where hullfit is installed or built, found from its SDK library.
std::filesystem::path installation_prefix();

/// The plugins in the installed folder, HULLFIT_PLUGIN_PATH and `folders`, in that order. Of two
/// with one name the first stays. A library that cannot be used becomes a warning.
class Registry {
 public:
  explicit Registry(const std::vector<std::filesystem::path>& folders = {},
                    const Guard& guard = {});

  /// The most preferred first.
  const std::vector<Plugin>& plugins() const { return plugins_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// Throws `InputError` at the name's place if there is no such plugin.
  const Plugin& at(const model::Source& name) const;

 private:
  void add(const std::filesystem::path& file, const Guard& guard);

  std::vector<Plugin> plugins_;
  std::vector<std::string> warnings_;
};

}  // namespace hullfit::host
