#pragma once

#include <hullfit/expression/ball.hpp>
#include <memory>
#include <string>
#include <string_view>

namespace hullfit::expression {

/// A number with no rounding: a rational, plus rational multiples of *unknowns*. An unknown is a
/// number of which only a name and a range are known, such as π, sin(1/2) or a cell with more
/// digits than were kept. Equal names mean equal numbers, so sin(x) − sin(x) is exactly zero.
///
/// It takes about a microsecond an operation, and serves where doubles cannot decide.
class Exact {
 public:
  /// Exactly this finite double.
  explicit Exact(double value = 0);
  /// Digits with an optional sign, point and exponent, within a double's range.
  static Exact decimal(std::string_view text);
  /// The shortest decimal that reads as this finite double.
  static Exact shortest_decimal(double value);
  static Exact unknown(std::string name, Interval range);

  /// True only if it surely is.
  bool is_zero() const;
  /// The nearest double if it is rational.
  Ball approximate() const;
  /// The whole line if it has no value.
  Interval range() const;

  friend Exact apply(Operation operation, const Exact& a);
  friend Exact apply(Operation operation, const Exact& a, const Exact& b);

  struct Terms;
  const Terms& terms() const { return *terms_; }

 private:
  explicit Exact(Terms terms);

  std::shared_ptr<const Terms> terms_;
};

inline Exact operator-(const Exact& a) { return apply(Operation::negate, a); }
inline Exact operator+(const Exact& a, const Exact& b) { return apply(Operation::sum, a, b); }
inline Exact operator-(const Exact& a, const Exact& b) { return a + -b; }
inline Exact operator*(const Exact& a, const Exact& b) { return apply(Operation::multiply, a, b); }

/// Whether a decimal of at most 15 significant digits reads as this double. Only one can.
bool is_short_decimal(double value);

/// A number in an expression, as it was typed.
Exact exact_number(const Node& leaf);

}  // namespace hullfit::expression
