#pragma once

#include <hullfit/expression/rows.hpp>

namespace hullfit::expression {

/// What an expression f does over a box of parameters, seen from a centre c in it. For every θ in
/// the box at which f is defined,
///
///     f(θ) ∈ range   and   f(θ) ∈ center + Σⱼ slopesⱼ·(θⱼ − cⱼ).
///
/// Slopes are narrower than derivatives, and exist at kinks too. Across a jump or a pole they are
/// infinite. If f may be undefined at c, `center` is wide enough to keep the above true.
struct Enclosure {
  Interval range;
  Interval center;
  /// By parameter; empty if f depends on none.
  Box slopes;
  Defined defined = Defined::everywhere;
};

Enclosure apply(Operation operation, Enclosure a);
Enclosure apply(Operation operation, Enclosure a, const Enclosure& b);

/// The parameter of this index. Throws `std::invalid_argument` unless the box holds the centre.
Enclosure enclose_parameter(std::size_t index, const Box& box, VectorView center);
/// With the range narrowed by the slopes, which is far sharper if a parameter repeats.
Enclosure sharpened(Enclosure a, const Box& box, VectorView center);

/// At one position among the rows. Throws `std::invalid_argument` unless the box holds the centre.
Enclosure enclose(const Expression& expression, const Box& box, VectorView center,
                  const Rows& rows = {}, std::size_t position = 0);

}  // namespace hullfit::expression
