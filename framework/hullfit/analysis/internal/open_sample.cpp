#include "open_sample.hpp"

#include <hullfit/expression/evaluate.hpp>

namespace hullfit::analysis {
namespace {

using expression::add_upward;
using expression::Branches;
using expression::Defined;
using expression::Enclosure;
using expression::evaluate_from_leaves;
using expression::point;
using expression::radius_about;
using model::Node;
using model::Operation;

constexpr Interval any_share{-1, 1};
/// Past any value that a model may have, yet its square is still a double.
constexpr double largest_line = 1e120;
/// This share of a line's rise is lost to rounding, which near the ends may be more than its value.
constexpr double rounding_of_rise = 256 * unit_roundoff;

Line by_slopes(const Enclosure& curve, Interval x) {
  if (!curve.center.is_bounded() || !is_bounded(curve.slopes)) return {};
  const Interval slope = curve.slopes.empty() ? point(0) : curve.slopes.front();
  Line line{curve.center.midpoint(), slope.midpoint()};
  line.slack = expression::multiply(point(radius_about(slope, line.slope)),
                                    point(radius_about(x, x.midpoint())))
                   .upper;
  line.error = add_upward(radius_about(curve.center, line.value), line.slack);
  line.slack += rounding_of_rise * std::abs(line.slope) * x.width();
  for (std::size_t k = 1; k < curve.slopes.size(); ++k)
    line.spread = add_upward(line.spread, curve.slopes[k].magnitude());
  return line;
}

/// A level line serves across a jump, and where slopes overstate what an accuracy does.
Line by_range(Interval range, bool is_uncertain) {
  if (!range.is_bounded()) return {};
  const double radius = radius_about(range, range.midpoint());
  return {range.midpoint(), 0, is_uncertain ? 0 : radius, is_uncertain ? radius : 0, radius};
}

}  // namespace

Interval Line::at(Interval offset) const {
  return expression::add(point(value), expression::multiply(point(slope), offset));
}

OpenSample::OpenSample(const OpenModel& model, const model::Samples& samples, std::size_t sample)
    : samples_(samples), sample_(sample), variable_count_(model.variable_count) {
  const Problem& problem = *samples.problem;
  for (std::size_t k = 0; k < problem.parameter_count(); ++k) {
    const double value = problem.regressors()[k][sample];
    const double doubt =
        problem.regressor_bounds().empty() ? 0 : problem.regressor_bounds()[k][sample];
    known_.push_back(expression::around(
        value, add_upward(doubt, model::error_of(value, problem.regressor_rounding()[k]))));
  }
}

Interval OpenSample::constant(const Node& leaf) const {
  return leaf.operation == Operation::number ? expression::around(leaf.number, leaf.error)
                                             : known_[leaf.index];
}

Branches OpenSample::values(const Curve& curve, Interval x) const {
  return evaluate_from_leaves<Branches>(curve.expression, [&](const Node& leaf) {
    if (leaf.operation != Operation::parameter) return Branches(constant(leaf));
    return Branches(leaf.index == 0 ? x : any_share);
  });
}

Enclosure OpenSample::enclose(const Curve& curve, Interval x, double share) const {
  return evaluate_from_leaves<Enclosure>(curve.expression, [&](const Node& leaf) {
    if (leaf.operation != Operation::parameter) {
      const Interval value = constant(leaf);
      return Enclosure{value, value};
    }
    Enclosure variable =
        leaf.index == 0 ? Enclosure{x, point(x.midpoint())} : Enclosure{{-share, share}, point(0)};
    variable.slopes.assign(curve.is_uncertain ? variable_count_ : 1, point(0));
    variable.slopes[leaf.index] = point(1);
    return variable;
  });
}

Line OpenSample::line(const Curve& curve, Interval x) const {
  const Enclosure whole = enclose(curve, x);
  const Line sloped = by_slopes(whole, x);
  const Line level = by_range(whole.range, curve.is_uncertain);
  // Without accuracies, only slopes tell rounding, which stays, from what narrowing removes.
  const bool is_level = level.radius() < sloped.radius() / (curve.is_uncertain ? 1 : 2);
  Line line = is_level ? level : sloped;
  if (!(std::abs(line.value) + std::abs(line.slope) * x.width() + line.radius() < largest_line))
    return {};
  if (!curve.reads_x) {
    line.slack = 0;
    return line;
  }
  line.is_defined_throughout = whole.defined == Defined::everywhere;
  if (!curve.is_uncertain) return line;

  line.is_defined_throughout =
      line.is_defined_throughout || enclose(curve, x, 0).defined == Defined::everywhere;
  Interval lasting = values(curve, point(x.midpoint())).hull();
  for (const double end : {x.lower, x.upper}) {
    if (is_level) lasting = intersect(lasting, values(curve, point(end)).hull());
  }
  line.slack =
      std::max(is_level ? 0 : line.slack, line.radius() - std::max(lasting.width() / 2, 0.0));
  return line;
}

expression::Exact OpenSample::exact(const Curve& curve, Interval x) const {
  using expression::Exact;
  return evaluate_from_leaves<Exact>(curve.expression, [&](const Node& leaf) {
    if (leaf.operation == Operation::number) return expression::exact_number(leaf);
    if (leaf.operation == Operation::column) return samples_.exact_regressor(sample_, leaf.index);
    return Exact::unknown("variable " + std::to_string(leaf.index),
                          leaf.index == 0 ? x : any_share);
  });
}

}  // namespace hullfit::analysis
