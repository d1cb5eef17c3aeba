#pragma once

#include <filesystem>
#include <hullfit/host/guard.hpp>
#include <hullfit/model/spec.hpp>
#include <hullfit/sdk/estimator.hpp>
#include <memory>
#include <mutex>
#include <vector>

namespace hullfit::host {

/// An estimator and where it came from. A library is never unloaded, because its sets and
/// exceptions may outlive any owner.
struct Plugin {
  std::filesystem::path file;
  std::shared_ptr<const SetEstimator> estimator;
  /// In place of a file, for one that the embedding program made: "Python class lab.Ball".
  std::string origin;

  const Declaration& declaration() const { return estimator->declaration(); }
  const std::string& name() const { return declaration().name; }
  /// "the plugin 'NAME' (FILE or ORIGIN)"
  std::string describe() const;
};

/// What a program that embeds the host brings to its registries. Copies share the lock.
struct Embedding {
  /// Its own estimators, each with its `origin` and a checked declaration.
  std::vector<Plugin> plugins;
  /// Held during each call of an estimator that is not concurrent. It is one for all of them, since
  /// two objects or libraries may work in the same static data.
  std::shared_ptr<std::recursive_mutex> turn = std::make_shared<std::recursive_mutex>();
};

bool is_plugin_name(std::string_view name);

/// Throws `std::runtime_error` with the cause if the name or the options are malformed.
void check_declaration(const Declaration& declaration);

/// Whether the estimator says that several threads may call it at once.
bool is_concurrent(const Declaration& declaration);

/// Throws `std::runtime_error` with the cause if the file is not a usable plugin.
Plugin load_plugin(const std::filesystem::path& file);

/// Where hullfit is installed or built, found from its SDK library.
std::filesystem::path installation_prefix();

/// The plugins in the installed folder, HULLFIT_PLUGIN_PATH and `folders`, in that order. Of two
/// with one name the first stays. A library that cannot be used becomes a warning.
///
/// Any number of threads may use a registry and its estimators: those that are not concurrent are
/// made to take turns.
class Registry {
 public:
  /// Throws `InputError` if one of the embedding's plugins has the name of another.
  explicit Registry(const std::vector<std::filesystem::path>& folders = {}, const Guard& guard = {},
                    const Embedding& embedding = {});

  /// The most preferred first.
  const std::vector<Plugin>& plugins() const { return plugins_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// Null if there is no such plugin.
  const Plugin* find(std::string_view name) const;
  /// Throws `InputError` at the name's place if there is no such plugin.
  const Plugin& at(const model::Source& name) const;

 private:
  void add(const std::filesystem::path& file, const Guard& guard);

  std::vector<Plugin> plugins_;
  std::vector<std::string> warnings_;
};

}  // namespace hullfit::host
