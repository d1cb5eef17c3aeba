#pragma once

#include <hullfit/model/samples.hpp>

#include "evaluation.hpp"

namespace hullfit::model {

/// The positions among the rows that are samples: a run of `count` from `first`, or else a list.
struct Positions {
  std::size_t first = 0;
  std::size_t count = 0;
  std::vector<std::size_t> listed;
};

/// Evaluates the model where every cell that it needs is a number. `describe_row` names a position.
Samples assemble(const Model& model, const Rows& rows, const Positions& positions, bool one_by_one,
                 const std::function<std::string(std::size_t)>& describe_row,
                 const Context& context);

}  // namespace hullfit::model
