// From a file to an estimator, trusting as little as possible on the way.
#include <dlfcn.h>
#include <fmt/core.h>
#include <link.h>

#include <boost/dll/runtime_symbol_info.hpp>
#include <boost/dll/shared_library.hpp>
#include <fstream>
#include <hullfit/host/registry.hpp>
#include <hullfit/sdk/plugin.hpp>
#include <set>

namespace hullfit::host {
namespace {

namespace fs = std::filesystem;

void require(bool holds, const std::string& otherwise) {
  if (!holds) throw std::runtime_error(otherwise);
}

/// The dynamic loader maps a truncated library without complaint, and then dies reading it.
void check_whole(const fs::path& file) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(file, error);
  std::ifstream stream;
  if (!error) stream.open(file, std::ios::binary);
  require(stream.is_open(), "it cannot be read" + (error ? ": " + error.message() : ""));
  ElfW(Ehdr) header{};
  stream.read(reinterpret_cast<char*>(&header), sizeof header);
  require(std::memcmp(header.e_ident, ELFMAG, SELFMAG) == 0, "it is not a shared library");
  const std::string truncated = "the file is truncated; build or copy it again";
  require(stream.good(), truncated);
  require(header.e_phentsize == sizeof(ElfW(Phdr)), "it is not a shared library for this machine");
  require(header.e_shoff + std::uintmax_t{header.e_shnum} * header.e_shentsize <= size, truncated);
  stream.seekg(static_cast<std::streamoff>(header.e_phoff));
  for (std::size_t i = 0; i < header.e_phnum; ++i) {
    ElfW(Phdr) segment{};
    stream.read(reinterpret_cast<char*>(&segment), sizeof segment);
    require(stream.good() && segment.p_offset + segment.p_filesz <= size, truncated);
  }
}

const PluginDescriptor& descriptor_of(const fs::path& file) {
  const auto keep_loaded = static_cast<boost::dll::load_mode::type>(RTLD_NODELETE);
  boost::dll::shared_library library;
  try {
    library.load(fs::absolute(file),
                 boost::dll::load_mode::rtld_now | boost::dll::load_mode::rtld_local | keep_loaded);
  } catch (const std::system_error& error) {
    std::string cause = error.what();
    if (const std::size_t start = cause.find("dlerror: "); start != std::string::npos) {
      cause = cause.substr(start + 9, cause.rfind(')') - start - 9);
    }
    throw std::runtime_error(cause);
  }
  require(library.has("hullfit_plugin"),
          "it is not a hullfit plugin: no source file ends with HULLFIT_PLUGIN(...)");
  const PluginDescriptor* descriptor = library.get<const PluginDescriptor*()>("hullfit_plugin")();
  require(descriptor != nullptr, "its entry point gives no descriptor");
  return *descriptor;
}

void check_compatible(const PluginDescriptor& descriptor) {
  require(descriptor.abi_version == abi_version,
          fmt::format("it was built for ABI version {}, and this hullfit has {}; rebuild it",
                      descriptor.abi_version, abi_version));
  require(descriptor.sdk_revision <= sdk_revision,
          fmt::format("it needs SDK revision {}, and this hullfit has {}; upgrade hullfit",
                      descriptor.sdk_revision, sdk_revision));
  require(descriptor.build_fingerprint != nullptr && descriptor.create != nullptr &&
              descriptor.destroy != nullptr,
          "its descriptor is incomplete");
  require(std::string_view(descriptor.build_fingerprint) == build_fingerprint,
          fmt::format("it was built with {}, and this hullfit with {}; rebuild it",
                      descriptor.build_fingerprint, build_fingerprint));
}

}  // namespace

void check_declaration(const Declaration& declaration) {
  require(is_plugin_name(declaration.name),
          fmt::format(
              "its name '{}' must be lower-case letters, digits, - and _, and start with a letter",
              declaration.name));
  std::set<std::string> names;
  for (const Option& option : declaration.options) {
    require(names.insert(option.name).second,
            fmt::format("it declares the option '{}' twice", option.name));
    require(!option.types.empty(), fmt::format("its option '{}' has no type", option.name));
    if (const auto fault = find_fault(option, option.default_value))
      throw std::runtime_error("a default is wrong: " + *fault);
  }
}

bool is_plugin_name(std::string_view name) {
  return !name.empty() && name.front() >= 'a' &&
         name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") == std::string_view::npos;
}

Plugin load_plugin(const fs::path& file) {
  check_whole(file);
  const PluginDescriptor& descriptor = descriptor_of(file);
  check_compatible(descriptor);
  SetEstimator* estimator = descriptor.create();
  require(estimator != nullptr, "it creates no estimator");
  Plugin plugin{file, {estimator, descriptor.destroy}};
  check_declaration(plugin.declaration());
  return plugin;
}

fs::path installation_prefix() {
  return fs::weakly_canonical(boost::dll::symbol_location(stated_assumptions))
      .parent_path()
      .parent_path();
}

}  // namespace hullfit::host
