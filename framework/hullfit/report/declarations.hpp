#pragma once

// What plugins declare, in each form that users read it.

#include <hullfit/host/registry.hpp>

namespace hullfit::report {

std::string list_plugins(const std::vector<host::Plugin>& plugins);
std::string describe_plugin(const host::Plugin& plugin, std::size_t width);
/// An option reference page.
std::string to_markdown(const std::vector<host::Plugin>& plugins);
Value to_value(const host::Plugin& plugin);

/// A JSON Schema (draft 7) of pipelines that use these plugins.
Value pipeline_schema(const std::vector<host::Plugin>& plugins);

}  // namespace hullfit::report
