#pragma once

#include <hullfit/search/images.hpp>

#include "mapping.hpp"

namespace hullfit::search {

/// As `Images::preimage`. With `no_input` open, the one piece [0, 0] says that the targets may be
/// reached. It makes no node past `work_limit`.
Images::Preimage search_preimage(CellTree& tree, std::vector<Mapping>& mappings, const Box& targets,
                                 Box inputs, std::size_t open_input, std::size_t work_limit);

}  // namespace hullfit::search
