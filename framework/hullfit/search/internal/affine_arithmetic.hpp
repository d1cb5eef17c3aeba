#pragma once

#include <hullfit/expression/interval.hpp>
#include <hullfit/sdk/function.hpp>
#include <span>

namespace hullfit::search {

/// What is known of a quantity v while some symbols ξ move in [−1, 1]. Wherever v has a value,
///
///     v ∈ range   and   |v − center − slopes·ξ| ≤ radius.
struct Form {
  Interval range;
  double center = 0;
  double radius = infinity;
  /// |center| + Σ|slopes| + radius, to which rounding errors are proportional.
  double size = infinity;
  double* slopes = nullptr;
};

/// Evaluates steps in affine arithmetic, with a range beside each form (de Figueiredo and Stolfi
/// 2004). Radii shrink with the square of a box's width where the steps are smooth, and over a wide
/// box the ranges keep them from growing past those of interval arithmetic.
class AffineArithmetic {
 public:
  static constexpr std::size_t no_symbol = SIZE_MAX;

  /// The lists give the symbol of each parameter and each input, or `no_symbol`. With no symbols at
  /// all only ranges are worked out, which is quicker.
  AffineArithmetic(std::vector<Function::Step> steps, std::vector<std::size_t> parameter_symbols,
                   std::vector<std::size_t> input_symbols, std::size_t symbol_count);
  AffineArithmetic(const AffineArithmetic&) = delete;
  AffineArithmetic& operator=(const AffineArithmetic&) = delete;
  AffineArithmetic(AffineArithmetic&&) = default;
  AffineArithmetic& operator=(AffineArithmetic&&) = default;
  ~AffineArithmetic() = default;

  /// A symbol stands for (value − `Interval::midpoint`) / `quick::radius_about` that midpoint, and
  /// its interval must be bounded. This works out the steps that read no input.
  void set_parameters(std::span<const Interval> box);
  /// This works out the others.
  expression::Defined evaluate(std::span<const Interval> inputs);

  const Form& operator[](std::size_t step) const { return forms_[step]; }
  /// How many steps each `evaluate` takes.
  std::size_t row_steps() const { return row_steps_.size(); }

 private:
  /// A value of g, from the library.
  struct At {
    double x;
    double value;
  };

  void run(const std::vector<std::size_t>& steps, std::span<const Interval> leaves,
           const std::vector<std::size_t>& symbols);
  void set_leaf(Form& out, Interval range, std::size_t symbol) const;
  void set_flat(Form& out, Interval range) const;
  /// out = p·a + q·b + rest, known to lie in `range`.
  void set_sum(Form& out, Interval range, double p, const Form& a, double q, const Form& b,
               Interval rest) const;
  /// out = g(a), where g(x) − slope·x takes its extremes at the three points.
  void set_curve(Form& out, Interval range, const Form& a, double slope, At lower, At turn,
                 At upper) const;
  void set_copy(Form& out, const Form& a, double sign) const;

  void apply(Operation operation, Form& out, const Form& a);
  void apply(Operation operation, Form& out, const Form& a, const Form& b);
  /// Only the range, by the general rules.
  void apply_flat(Operation operation, Form& out, const Form& a);
  void multiply(Form& out, const Form& a, const Form& b) const;
  void square(Form& out, const Form& a) const;
  void reciprocal(Form& out, const Form& a);
  void absolute(Form& out, const Form& a) const;
  void root(Form& out, const Form& a);
  void exponential(Form& out, const Form& a);
  void logarithm(Form& out, const Form& a);
  void by_taylor(Operation operation, Form& out, const Form& a);
  void power(Form& out, const Form& a, const Form& b);
  void extreme(Operation operation, Form& out, const Form& a, const Form& b);
  Form& scratch(std::size_t index) { return forms_[steps_.size() + index]; }
  void note(expression::Defined defined) { defined_ = std::max(defined_, defined); }

  std::vector<Function::Step> steps_;
  std::vector<std::size_t> parameter_symbols_;
  std::vector<std::size_t> input_symbols_;
  std::size_t symbol_count_;
  std::vector<std::size_t> box_steps_;
  std::vector<std::size_t> row_steps_;
  Vector slopes_;
  std::vector<Form> forms_;
  expression::Defined box_defined_ = expression::Defined::everywhere;
  expression::Defined defined_ = expression::Defined::everywhere;
};

}  // namespace hullfit::search
