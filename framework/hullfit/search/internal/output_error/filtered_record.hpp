#pragma once

#include <map>

#include "combination.hpp"
#include "edge_effect.hpp"

namespace hullfit::search::output_error {

/// A record as seen through one filter. The record must outlive it.
class FilteredRecord {
 public:
  /// Echoes below `cutoff` are left out.
  FilteredRecord(const Record& record, InverseFilter filter, double cutoff);

  const InverseFilter& filter() const { return filter_; }
  InverseFilter::Reach reach() const { return reach_; }
  const EdgeEffect& edge_effect(const Run& run);

  /// The equations that add up to a weighted sum of those errors.
  Combination combination(const Run& run, const std::vector<EdgeEffect::Term>& terms) const;

 private:
  const Record* record_;
  InverseFilter filter_;
  InverseFilter::Reach reach_;
  /// By the run's length.
  std::map<std::size_t, EdgeEffect> effects_;
};

}  // namespace hullfit::search::output_error
