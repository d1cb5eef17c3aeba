#include "forms.hpp"

#include <hullfit/expression/enclosure.hpp>
#include <hullfit/expression/evaluate.hpp>
#include <hullfit/solve/arithmetic.hpp>

#include "../internal/ratio.hpp"

namespace hullfit::analysis {

using namespace expression;

double size_bound(double computed, std::size_t terms) {
  if (std::isnan(computed)) return infinity;
  return computed == 0 ? 0 : computed * (1 + 2 * solve::double_error(terms)) + least_exact_product;
}

Form Form::of(const Expression& coefficient, const Probe& probe) {
  const Cell& cell = probe.cell();
  const Enclosure enclosure = enclose(coefficient, cell.box, cell.center);
  const auto middle = [](Interval range) { return range.is_bounded() ? range.midpoint() : 0; };
  Form form{middle(enclosure.center)};
  double remainder = radius_about(enclosure.center, form.value);
  double spread = 0;
  for (std::size_t j = 0; j < enclosure.slopes.size(); ++j) {
    const bool is_open = !cell.box[j].is_bounded();
    const double slope = is_open ? 0 : middle(enclosure.slopes[j]);
    if (enclosure.slopes[j] == point(0)) continue;
    remainder += size_product(radius_about(enclosure.slopes[j], slope),
                              is_open ? infinity : probe.reach()[j]);
    spread += std::abs(slope) * probe.reach()[j];
    if (slope != 0) form.slopes.emplace_back(j, slope);
  }
  form.radius = size_bound(remainder, cell.box.size());
  form.deviation = size_bound(remainder + spread, cell.box.size());
  // Over a wide box, the plain range may say more.
  const double plain = radius_about(enclosure.range, middle(enclosure.range));
  return plain < form.radius ? Form{middle(enclosure.range), {}, plain, plain} : form;
}

double value_at(const Expression& coefficient, VectorView point) {
  return evaluate_from_leaves<Ball>(coefficient,
                                    [&](const Node& leaf) {
                                      return Ball{leaf.operation == Operation::parameter
                                                      ? point[leaf.index]
                                                      : leaf.number};
                                    })
      .value;
}

Matrix curved_axes_of(const std::vector<Expression>& coefficients, const Box& bounds) {
  Matrix axes;
  for (const Expression& coefficient : coefficients) {
    const std::optional<Ratio> ratio = as_ratio(coefficient);
    if (ratio && ratio->denominator.coefficients.empty()) continue;
    for_each_leaf(coefficient, [&](const Node& leaf) {
      if (leaf.operation != Operation::parameter || !bounds[leaf.index].is_bounded()) return;
      Vector axis = solve::unit_vector(bounds.size(), leaf.index);
      if (std::ranges::count(axes, axis) == 0) axes.push_back(std::move(axis));
    });
  }
  return axes;
}

Matrix curved_axes_of(const LinearSystem& system, const Box& bounds) {
  std::vector<Expression> coefficients;
  coefficients.reserve(system.feedback.size() + system.drives.size());
  for (const auto& term : system.feedback) coefficients.push_back(term.coefficient);
  for (const auto& term : system.drives) coefficients.push_back(term.coefficient);
  return curved_axes_of(coefficients, bounds);
}

Vector widest_axis(const Matrix& axes, Probe& probe) {
  Vector widest;
  double greatest = 0;
  for (const Vector& axis : axes) {
    const auto j = static_cast<std::size_t>(std::ranges::find(axis, 1.0) - axis.begin());
    const double share = probe.cell().box[j].width() / probe.cover().models().bounds[j].width();
    if (!(share > greatest)) continue;
    greatest = share;
    widest = axis;
  }
  return widest;
}

void Combination::add(double weight, const Form& form, double weight_error) {
  value_ += weight * form.value;
  for (const auto& [j, slope] : form.slopes) direction_[j] += weight * slope;
  remainder_ +=
      size_product(std::abs(weight), form.radius) + size_product(weight_error, form.size());
  size_ += size_product(std::abs(weight), form.size());
  ++terms_;
}

double Combination::radius() const {
  return size_bound(remainder_ + solve::double_error(terms_) * size_, 2 * terms_);
}

Interval Combination::range(Probe& probe) const {
  const double off = radius();
  if (!std::isfinite(off) || !std::isfinite(value_)) return {};
  const Interval linear = probe.range(direction_);
  return probe.is_empty() ? Interval() : expression::add(linear, around(value_, off));
}

}  // namespace hullfit::analysis
