#pragma once

#include <hullfit/search/search.hpp>

namespace hullfit::search {

/// The ends that a search is to tighten, and how far out each may stay.
class Targets {
 public:
  Targets() = default;
  Targets(std::vector<End> ends, double tolerance, double least_width);

  const std::vector<End>& ends() const { return ends_; }
  /// How closely a local search should find an end, as a share of the width.
  double precision() const;

  /// `reached` is the hull of the feasible points.
  void follow(const Box& reached);
  /// A cell that cannot be improved reaches this far, so no other need be held to less.
  void concede(std::size_t index, const Box& box);
  /// Whether a box is within the tolerance at every end, whatever was conceded.
  bool is_met_by(const Box& box) const;

  /// The value of its coordinate at which an end may stay.
  double limit(std::size_t index) const {
    return ends_[index].upper ? limits_[index] : -limits_[index];
  }
  /// How far a box reaches past that, in widths; negative if it does not.
  double excess(std::size_t index, const Box& box) const;
  /// The end with the largest excess.
  std::size_t worst(const Box& box) const;
  /// Whether all of a box lies past it.
  bool is_past(std::size_t index, const Box& box) const;

 private:
  std::vector<End> ends_;
  double tolerance_ = 0;
  double least_width_ = 0;
  /// These are of ± the coordinate, so that more is farther out.
  Vector limits_;
  Vector conceded_;
  Vector wanted_;
  Vector widths_;
};

}  // namespace hullfit::search
