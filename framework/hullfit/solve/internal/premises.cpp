#include "premises.hpp"

#include <hullfit/sdk/set.hpp>
#include <hullfit/solve/free_directions.hpp>
#include <hullfit/solve/linear_constraints.hpp>

namespace hullfit::solve {

void make_distinct(std::vector<std::size_t>& indices) {
  std::sort(indices.begin(), indices.end());
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
}

std::vector<std::size_t> first_indices(std::size_t count) {
  std::vector<std::size_t> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

std::vector<Constraint> constraints_of(std::vector<Halfspace> halfspaces,
                                       const std::vector<RoundedHalfspace>& rounded) {
  std::vector<Constraint> constraints;
  for (Halfspace& each : halfspaces) {
    const std::size_t n = each.normal.size();
    constraints.push_back({std::move(each.normal), each.offset, Vector(n)});
  }
  for (const RoundedHalfspace& each : rounded)
    constraints.push_back({each.nominal.normal, each.nominal.offset, each.spread});
  return constraints;
}

Chord chord_over(Interval side) {
  if (side.lower >= 0) return {1, 0};
  if (side.upper <= 0) return {-1, 0};
  if (side.upper == infinity) return {1, -2 * side.lower};
  if (side.lower == -infinity) return {-1, 2 * side.upper};
  const Wide upper = side.upper;
  const auto slope = static_cast<double>((upper + side.lower) / (upper - side.lower));
  const Wide needed = std::max(-side.lower * (1.0L + slope), side.upper * (1.0L - slope));
  return {slope, round_up(needed * (1 + wide_error(2)))};
}

Constraint strip_side(const Strips& strips, std::size_t row, bool upper,
                      const std::vector<Rounding>& regressor_rounding, Rounding output_rounding) {
  const std::size_t n = strips.regressors.size();
  const double sign = upper ? 1 : -1;
  Constraint result{.normal = Vector(n), .spread = Vector(n), .is_row = true};
  for (std::size_t j = 0; j < n; ++j) {
    const double x = strips.regressors[j][row];
    result.normal[j] = sign * x;
    const Rounding rounding = regressor_rounding[j];
    const Wide error = static_cast<Wide>(rounding.relative) * std::abs(x) + rounding.absolute;
    result.spread[j] = round_up(error * (1 + wide_error(0)));
  }
  const Wide output = strips.outputs[row];
  const Wide slack = strips.bound[row] * (1 + 4.0L * unit_roundoff) + output_rounding.absolute +
                     (output_rounding.relative + wide_error(0)) * std::abs(output);
  result.offset = round_up(sign * output + slack);
  result.widening = static_cast<double>(slack - strips.bound[row]);
  return result;
}

bool satisfies(const Constraint& constraint, VectorView point) {
  return holds_at(
      {constraint.normal, round_up(constraint.offset + wide_dot(constraint.spread, point).size)},
      point);
}

std::shared_ptr<const Premises> Premises::of(const Problem& problem, const Context& context) {
  auto premises = std::make_shared<Premises>();
  premises->strips = Strips::of(problem);
  for (std::size_t j = 0; j < problem.regressor_bounds().size(); ++j) {
    const Column& bound = problem.regressor_bounds()[j];
    if (bound.is_zero()) continue;
    premises->uncertain.push_back(j);
    premises->strips.spreads.push_back(bound);
  }
  premises->output_count = problem.output_count();
  premises->regressor_rounding = problem.regressor_rounding();
  premises->output_rounding = problem.output_rounding();
  premises->frame = whitening_frame(premises->strips, problem.regressor_rounding(), context);
  prove_free_axes(premises->frame, problem, context);
  premises->prior = problem.prior();
  if (problem.prior_set()) {
    Polyhedron outer = problem.prior_set()->polyhedron();
    const auto* rounded = static_cast<const std::vector<RoundedHalfspace>*>(
        problem.prior_set()->extension(rounded_facets_extension));
    premises->halfspaces =
        constraints_of(std::move(outer.halfspaces),
                       rounded != nullptr ? *rounded : std::vector<RoundedHalfspace>());
    if (!outer.exact) premises->curved_prior = problem.prior_set();
  }
  for (Constraint& side : constraints_of({}, constraint_sides(problem)))
    premises->halfspaces.push_back(std::move(side));
  premises->context = context;
  return premises;
}

std::vector<std::size_t> Premises::rows_of(const std::vector<std::size_t>& samples) const {
  std::vector<std::size_t> rows;
  rows.reserve(samples.size() * output_count);
  for (const std::size_t sample : samples) {
    for (std::size_t i = 0; i < output_count; ++i) rows.push_back(sample * output_count + i);
  }
  return rows;
}

Premises Premises::select(const std::vector<std::size_t>& samples) const {
  Premises part = *this;
  part.strips = strips.select(rows_of(samples));
  return part;
}

Premises Premises::on_one_thread() const {
  Premises alone = *this;
  alone.context = Context(1, {}, [shared = context] {
    shared.check_cancelled();
    return false;
  });
  return alone;
}

Vector Premises::levels_at(VectorView point) const {
  Vector levels;
  for (const std::size_t j : uncertain) levels.push_back(std::abs(point[j]));
  return levels;
}

Probe Premises::probe_at(Vector point, const std::vector<Chord>& chords) const {
  Probe probe{std::move(point), {}};
  for (std::size_t i = 0; i < chords.size(); ++i)
    probe.levels.push_back(chords[i].slope * probe.parameters[uncertain[i]] + chords[i].intercept);
  return probe;
}

Constraint Premises::constraint(std::size_t row, bool upper,
                                const std::vector<Chord>& chords) const {
  Constraint result = strip_side(strips, row, upper, regressor_rounding, output_rounding);
  Wide extra = 0;
  for (std::size_t i = 0; i < uncertain.size(); ++i) {
    const std::size_t j = uncertain[i];
    const double bound = strips.spreads[i][row];
    if (bound == 0) continue;
    result.spread[j] += 4 * unit_roundoff * (std::abs(result.normal[j]) + 2 * bound);
    if (chords.empty()) {
      result.spread[j] += bound;
    } else {
      result.normal[j] -= bound * chords[i].slope;
      extra += static_cast<Wide>(bound) * chords[i].intercept;
    }
  }
  if (extra > 0)
    result.offset = next_up(round_up(result.offset + extra * (1 + 2.0L * unit_roundoff)));
  return result;
}

std::optional<Section> Premises::section(const std::vector<std::size_t>& rows) const {
  ConstraintSystem system(frame);
  for (const std::size_t row : rows) {
    for (const bool upper : {true, false}) system.add(constraint(row, upper));
  }
  for (const Constraint& each : halfspaces) system.add(each);
  for (const Halfspace& side : box_sides(prior)) system.add(side);
  return system.section();
}

bool Premises::prior_holds_at(VectorView point) const {
  const auto holds = [&](const Halfspace& halfspace) { return holds_at(halfspace, point); };
  const std::vector<Halfspace> sides = box_sides(prior);
  return std::all_of(sides.begin(), sides.end(), holds) &&
         std::all_of(halfspaces.begin(), halfspaces.end(),
                     [&](const Constraint& each) { return satisfies(each, point); });
}

bool Premises::within_prior_set(const Matrix& points) const {
  return !curved_prior || std::all_of(points.begin(), points.end(), [&](const Vector& point) {
    return curved_prior->contains(point);
  });
}

std::vector<std::size_t> Premises::broken_samples(VectorView point) const {
  const Probe probe{{point.begin(), point.end()}, levels_at(point)};
  std::vector<std::size_t> samples;
  for (const std::size_t row : broken_rows(strips, probe, 0, context)) {
    if (!satisfies(constraint(row, strips.residual(row, point) < 0), point)) {
      samples.push_back(row / output_count);
    }
  }
  make_distinct(samples);
  return samples;
}

}  // namespace hullfit::solve
