#pragma once

#include "affine_arithmetic.hpp"
#include "cell_tree.hpp"
#include "gradient.hpp"

namespace hullfit::search {

inline constexpr std::size_t no_input = SIZE_MAX;

/// Wherever it has a value, f lies in `range` and in normal·θ + slope·x + offset, where x is the
/// open input.
struct Plane {
  Interval range;
  Vector normal;
  double slope = 0;
  Interval offset;
  /// The part of the offset's radius that is due to bending, and to rounding.
  double remainder = infinity;
  expression::Defined defined = expression::Defined::everywhere;
};

/// One function of a set's parameters and some inputs.
class Mapping {
 public:
  Mapping(const Function& function, const Box& bounds, std::size_t input_count);

  const Function& function() const { return function_; }

  /// In ordinary arithmetic; not finite where there is none.
  double value(VectorView point, VectorView inputs) { return values_.value(point, inputs); }
  /// Its derivatives by the inputs there.
  Vector input_slopes(VectorView point, VectorView inputs);
  Plane plane(const Box& box, const Box& inputs, std::size_t open_input = no_input);
  /// The remainder that no halving removes, since the inputs are uncertain.
  double lasting_remainder(const Box& box, const Box& inputs);

  /// The parameter whose halving would do most about a plane's remainder, or `box.size()` for the
  /// open input, of which `open_share` of the whole interval is left.
  std::optional<std::size_t> culprit(const CellTree& tree, const Box& box, const Box& inputs,
                                     std::size_t open_input = no_input, double open_share = 0);

 private:
  double remainder(const Box& box, const Box& inputs);

  Function function_;
  std::vector<bool> is_linear_;
  /// Unbounded parameters have no symbol.
  std::vector<std::size_t> symbols_;
  AffineArithmetic arithmetic_;
  Gradient values_;
};

Vector middle_of_box(const Box& box);

/// Bounds on normal·θ over a node; empty if it holds no point of the set.
Interval reach_both_ways(CellTree& tree, CellTree::Node& node, const Vector& normal);

}  // namespace hullfit::search
