#pragma once

#include <hullfit/host/node.hpp>

namespace hullfit::host {

/// A map of expressions by name, in the order written.
std::vector<model::Named<model::Source>> named_sources(const Node& node, std::string_view what);

}  // namespace hullfit::host
