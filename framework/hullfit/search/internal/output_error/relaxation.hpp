#pragma once

#include "cut_finder.hpp"

namespace hullfit::search::output_error {

/// The cuts for one box. They come from the filter 1/F̂, for the F̂ in the middle of the box, and are
/// exact but for the term ((F − F̂)/F̂)·e. The record must outlive it.
class Relaxation {
 public:
  /// `tilted` holds W·θ for the points that matter.
  Relaxation(const Record& record, std::size_t unit_lag, Box box, const Box& tilted,
             const Tilt& tilt);
  Relaxation(const Relaxation&) = delete;
  Relaxation& operator=(const Relaxation&) = delete;

  /// Returns the work that it took.
  std::size_t separate(VectorView point, std::vector<Cut>& cuts) {
    return finder_->separate(point, cuts);
  }
  /// How much the width of each of F's tilted coordinates may add to the noise bound, as a share.
  const Vector& blame() const { return blame_; }
  /// The share of that which is usual, as the errors are known better than their bounds say.
  double unknown_share() const { return unknown_share_; }

 private:
  Enclosure enclosure_;
  std::optional<CutFinder> finder_;
  Vector blame_;
  double unknown_share_ = 1;
};

}  // namespace hullfit::search::output_error
