#pragma once

#include <hullfit/expression/exact.hpp>
#include <hullfit/sdk/set.hpp>

namespace hullfit::analysis {

/// An entry of a direction, with no rounding.
using ExactDirection = std::function<expression::Exact(std::size_t parameter)>;

/// A set answers for directions that are doubles, but the true direction x* was rounded to one.
/// This bounds what that does to x·θ over the set.
///
/// A bounded parameter adds its error times its size. On an unbounded one the least error would add
/// infinitely much. But if x* is exactly orthogonal to the set's free directions, and x is made so
/// too, their difference meets only combinations of parameters that are bounded.
class DirectionRounding {
 public:
  /// The set must outlive it, and not be empty.
  explicit DirectionRounding(const Set& set);

  const Set& set() const { return set_; }

  /// x* lies within `errors` of `direction`, and `exact`, if given, tells it. Returns an allowance,
  /// and may move `direction` and raise `spreads`, so that over the set
  /// |x*·θ − direction·θ| ≤ allowance + (what was added to spreads)·|θ|.
  double absorb(std::span<double> direction, VectorView errors, std::span<double> spreads,
                const ExactDirection& exact);
  /// Whether the last `absorb` made its direction orthogonal to the free ones.
  bool has_aligned() const { return has_aligned_; }

 private:
  bool is_along_the_data(VectorView errors, VectorView spreads, const ExactDirection& exact) const;
  /// At least |w·θ| over the set, where w is orthogonal to the free directions, 1 at this parameter
  /// and 0 at all others but the pivots.
  double size_of_combination(std::size_t parameter);

  const Set& set_;
  /// |θⱼ| is at most this.
  Vector sizes_;
  Matrix free_directions_;
  enum class Role : std::uint8_t { unmoved, moved, pivot };
  std::vector<Role> roles_;
  std::vector<std::optional<double>> combination_sizes_;
  bool has_aligned_ = false;
};

}  // namespace hullfit::analysis
