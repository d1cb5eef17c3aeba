#pragma once

#include <hullfit/search/condition.hpp>

#include "filtered_record.hpp"

namespace hullfit::search::output_error {

/// The cuts for one box. They come from the filter 1/F̂, for the F̂ in the middle of the box, and are
/// exact but for the term ((F − F̂)/F̂)·e. The record must outlive it.
class Relaxation {
 public:
  /// `tilted` holds W·f for the points that matter.
  Relaxation(const Record& record, std::size_t unit_lag, Box box, const Box& tilted,
             const Tilt& tilt);

  /// Returns the work that it took.
  std::size_t separate(VectorView point, std::vector<Cut>& cuts);
  /// How much each tilted coordinate's width adds to the noise bound, as a share of it.
  const Vector& blame() const { return blame_; }

 private:
  const Record* record_;
  std::size_t unit_lag_;
  Box box_;
  std::vector<PolynomialRange> ranges_;
  std::optional<FilteredRecord> filtered_;
  /// The size that each error may seem to have through the filter.
  Vector bounds_;
  /// The last for each run.
  std::vector<EdgeEffect::Minimax> fits_;
  Vector blame_;
  Vector errors_;
};

}  // namespace hullfit::search::output_error
