#pragma once

#include "cell_tree.hpp"

namespace hullfit::search {

/// As `Set::outline`, from the tree's cover.
std::vector<Polygon> shadow_of(CellTree& tree, std::size_t first, std::size_t second,
                               const Window& window);

}  // namespace hullfit::search
