#pragma once

#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::analysis {

/// The point nearest to the origin within some half-spaces, by Goldfarb and Idnani's dual method.
/// Unlike an interior-point method it resumes as half-spaces are added, and needs no interior.
class LeastDistance {
 public:
  explicit LeastDistance(std::size_t dimension) : point_(dimension) {}

  void add(const Halfspace& halfspace);
  /// False if the half-spaces seem to have no point in common. That proves nothing.
  bool solve();
  Vector point() const { return {point_.begin(), point_.end()}; }

 private:
  using Wide = solve::Wide;
  using Entries = std::vector<Wide>;

  /// With a normal of unit length.
  struct Side {
    Entries normal;
    Wide offset = 0;
  };
  /// A normal as Σ along·basis + across.
  struct Parts {
    Entries along;
    Entries across;
    Wide distance = 0;
  };

  Wide excess(const Side& side) const;
  Parts split(const Entries& normal) const;
  /// Moves the point onto a side that it breaks, releasing those that no longer hold it.
  bool enforce(std::size_t index);
  void release(std::size_t slot);
  void extend_basis(Parts parts);

  std::vector<Side> sides_;
  Entries point_;
  bool is_empty_ = false;
  /// The sides on which the point rests, their multipliers, and the QR factors of their normals.
  std::vector<std::size_t> active_;
  Entries multipliers_;
  std::vector<Entries> basis_;
  std::vector<Entries> triangle_;
};

}  // namespace hullfit::analysis
