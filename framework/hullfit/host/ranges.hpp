#pragma once

// Where the training data lay, so that a later use can tell when it extrapolates.

#include <hullfit/model/samples.hpp>
#include <hullfit/sdk/value.hpp>

namespace hullfit::host {

struct ColumnRange {
  /// As in `Model::columns`.
  std::string column;
  Interval range;
};

/// The least and greatest value that the problem's samples read from each column, at any lag.
std::vector<ColumnRange> ranges_of(const model::Model& model, const Problem& problem,
                                   const data::Table& table);

/// A map from each name to [low, high], and back. Reading throws `InputError`.
Value to_value(const std::vector<ColumnRange>& ranges);
std::vector<ColumnRange> parse_ranges(const Value& saved);

}  // namespace hullfit::host
