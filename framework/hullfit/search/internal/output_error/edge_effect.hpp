#pragma once

#include <span>

#include "inverse_filter.hpp"

namespace hullfit::search::output_error {

/// How a filter's edge values move the errors near the ends of a run, and their best choice. All of
/// it is in ordinary arithmetic.
class EdgeEffect {
 public:
  /// For a run with this many readings.
  EdgeEffect(const InverseFilter& filter, InverseFilter::Reach reach, std::size_t reading_count);

  /// The readings that they do not reach: from the first up to the second.
  std::pair<std::size_t, std::size_t> middle() const { return {head_, head_ + skipped_}; }

  /// A reading's share in a weighted sum of errors.
  struct Term {
    std::size_t reading = 0;
    double weight = 0;
  };

  struct Minimax {
    Vector edges;
    /// The largest error over its bound, outside the middle.
    double level = 0;
    /// Errors at that level, with weights under which the edge values cancel.
    std::vector<Term> terms;
  };

  /// The edge values to add to `errors`. It stops early at any that give a level of `enough`.
  /// `start` is an earlier answer for a run of this length, or an empty one.
  Minimax minimax(VectorView errors, VectorView bounds, double enough, const Minimax& start) const;
  /// Those with the least sum of squared errors over their bounds.
  Vector least_squares(VectorView errors, VectorView bounds) const;
  /// Those to add to a change in the errors so that the terms stay level with each other.
  Vector levelling(VectorView change, VectorView bounds, const std::vector<Term>& terms) const;

  void add(VectorView edges, std::span<double> errors) const;
  /// The share of the way from one choice to another that keeps the errors within their bounds.
  double room(VectorView errors, VectorView bounds, VectorView from, VectorView to) const;

  std::size_t size() const { return size_; }

 private:
  std::size_t reading_at(std::size_t row) const { return row < head_ ? row : row + skipped_; }
  std::size_t row_of(std::size_t reading) const {
    return reading < head_ ? reading : reading - skipped_;
  }
  VectorView effect(std::size_t row) const {
    return VectorView(effects_).subspan(row * order_, order_);
  }
  /// The row with the largest error over its bound, and that ratio with its sign.
  std::pair<std::size_t, double> worst(VectorView errors, VectorView bounds,
                                       VectorView edges) const;

  std::size_t order_;
  std::size_t forward_order_;
  /// There is a row for each reading outside the middle.
  std::size_t size_;
  std::size_t skipped_;
  std::size_t head_;
  /// Row after row.
  Vector effects_;
};

}  // namespace hullfit::search::output_error
