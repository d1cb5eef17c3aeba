#include "mapping.hpp"

#include <hullfit/expression/function.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <numeric>

#include "quick_interval.hpp"
#include "split_form.hpp"

namespace hullfit::search {
namespace {

/// An input that is narrower than this share of its size is only rounded.
constexpr double rounded_share = 1e-12;
/// A side whose halving seems to gain nothing counts as gaining this, so that its turn comes.
constexpr double least_gain = 0.02;

std::vector<std::size_t> counting_from(std::size_t first, std::size_t count) {
  std::vector<std::size_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

std::vector<std::size_t> symbols_of(const Box& bounds) {
  std::vector<std::size_t> symbols = counting_from(0, bounds.size());
  for (std::size_t j = 0; j < bounds.size(); ++j) {
    if (!quick::is_usual(bounds[j])) symbols[j] = AffineArithmetic::no_symbol;
  }
  return symbols;
}

Interval middle_half(Interval side) {
  return {side.midpoint() - side.width() / 4, side.midpoint() + side.width() / 4};
}

}  // namespace

Mapping::Mapping(const Function& function, const Box& bounds, std::size_t input_count)
    : function_(simplified(function)),
      is_linear_(expression::linear_parameters({function_}, bounds)),
      symbols_(symbols_of(bounds)),
      arithmetic_(function_.steps, symbols_, counting_from(bounds.size(), input_count),
                  bounds.size() + input_count),
      values_(function_) {}

Vector Mapping::input_slopes(VectorView point, VectorView inputs) {
  Vector by_parameter(point.size());
  Vector by_input(inputs.size());
  values_.value(point, inputs);
  values_.add_derivatives(1, by_parameter, by_input);
  return by_input;
}

Plane Mapping::plane(const Box& box, const Box& inputs, std::size_t open_input) {
  const std::size_t n = symbols_.size();
  arithmetic_.set_parameters(box);
  Plane plane{.normal = Vector(n), .defined = arithmetic_.evaluate(inputs)};
  const Form& form = arithmetic_[function_.steps.size() - 1];
  plane.range = form.range;
  if (!(form.size < infinity)) return plane;

  // slope·ξ is factor·(value − middle), but for the rounding of the factor.
  double center = form.center;
  double size = form.size;
  const auto factor_of = [&](double slope, Interval side) {
    if (slope == 0) return 0.0;
    const double factor = slope / quick::radius_about(side, side.midpoint());
    center -= factor * side.midpoint();
    size += std::abs(factor * side.midpoint());
    return std::isnormal(factor) ? factor : size = infinity;
  };
  for (std::size_t j = 0; j < n; ++j) plane.normal[j] = factor_of(form.slopes[j], box[j]);
  double spread = 0;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (i == open_input) {
      plane.slope = factor_of(form.slopes[n + i], inputs[i]);
    } else {
      spread += std::abs(form.slopes[n + i]);
    }
  }
  if (!(size < quick::most_usual) || !(solve::norm(plane.normal) < quick::most_usual))
    return {form.range, Vector(n), 0, form.range, form.range.width() / 2, plane.defined};
  const double radius = form.radius + spread + 2 * solve::double_error(n + inputs.size()) * size +
                        expression::least_exact_product;
  plane.offset = {center - radius, center + radius};
  plane.remainder = form.radius;
  return plane;
}

double Mapping::remainder(const Box& box, const Box& inputs) {
  arithmetic_.set_parameters(box);
  arithmetic_.evaluate(inputs);
  return arithmetic_[function_.steps.size() - 1].radius;
}

double Mapping::lasting_remainder(const Box& box, const Box& inputs) {
  if (std::ranges::all_of(
          inputs, [](Interval side) { return side.width() <= rounded_share * side.magnitude(); }))
    return 0;
  Box narrow = box;
  for (std::size_t j = 0; j < is_linear_.size(); ++j) {
    if (!is_linear_[j] && box[j].is_bounded()) narrow[j] = expression::point(box[j].midpoint());
  }
  const double found = remainder(narrow, inputs);
  return std::isfinite(found) ? found : 0;
}

std::optional<std::size_t> Mapping::culprit(const CellTree& tree, const Box& box, const Box& inputs,
                                            std::size_t open_input, double open_share) {
  const double whole = remainder(box, inputs);
  std::optional<std::size_t> best;
  double best_score = 0;
  const auto weigh = [&](std::size_t coordinate, double share, double left) {
    const double gain = std::isnormal(whole) && left < whole ? 1 - left / whole : 0;
    const double score = gain + least_gain * share;
    if (!(score > best_score)) return;
    best_score = score;
    best = coordinate;
  };
  Box trial = box;
  for (std::size_t j = 0; j < is_linear_.size(); ++j) {
    // A pole may lie where a linear parameter is zero.
    const bool may_help = !is_linear_[j] || !std::isfinite(whole);
    const double share = may_help ? tree.share_of_root(box, j) : 0;
    if (share == 0) continue;
    trial[j] = middle_half(box[j]);
    weigh(j, share, remainder(trial, inputs));
    trial[j] = box[j];
  }
  if (open_share > 0) {
    Box narrowed = inputs;
    narrowed[open_input] = middle_half(inputs[open_input]);
    weigh(box.size(), open_share, remainder(box, narrowed));
  }
  return best;
}

Vector middle_of_box(const Box& box) {
  Vector middle(box.size());
  std::ranges::transform(box, middle.begin(), &Interval::midpoint);
  return middle;
}

Interval reach_both_ways(CellTree& tree, CellTree::Node& node, const Vector& normal) {
  const double upper = tree.reach(node, normal).bound;
  if (upper == -infinity) return empty_interval;
  return {-tree.reach(node, solve::scaled(normal, -1)).bound, upper};
}

}  // namespace hullfit::search
