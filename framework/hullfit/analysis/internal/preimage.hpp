#pragma once

#include "exclusion.hpp"

namespace hullfit::analysis {

struct Preimage {
  /// In order and apart. Together they hold every x that could have given the sample.
  std::vector<Interval> pieces;
  /// Some x are kept only because the search could not settle them.
  bool is_rough = false;
};

/// Searches a finite interval. A part of it is dropped only where `exclusion` proves it.
Preimage find_preimage(Exclusion& exclusion, const OpenSample& sample, Interval within);

}  // namespace hullfit::analysis
