#pragma once

#include "quantities.hpp"

namespace hullfit::model {

/// Evaluates the model where every cell that it needs is a number. `describe_row` names a position.
Samples assemble(const Model& model, const Rows& rows, const Positions& positions, bool one_by_one,
                 const std::function<std::string(std::size_t)>& describe_row,
                 const Context& context);

}  // namespace hullfit::model
