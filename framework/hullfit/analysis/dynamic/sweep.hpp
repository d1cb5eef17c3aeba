#pragma once

// Whether the poles lie inside the unit circle, for all the models of one cell.

#include "characteristic.hpp"
#include "forms.hpp"

namespace hullfit::analysis {

struct CellVerdict {
  /// Never `mixed`.
  Stability stability = Stability::undecided;
  /// If undecided, the direction across which a split would help most. May be empty.
  Vector loosest;
  /// Points of the cell that may lie on the other side from its centre.
  std::vector<Spot> suspects;
};

CellVerdict judge_cell(const std::vector<Characteristic>& factors, Probe& probe);

}  // namespace hullfit::analysis
