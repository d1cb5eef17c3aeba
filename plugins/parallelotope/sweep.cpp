#include "sweep.hpp"

#include <fmt/core.h>

namespace hullfit::parallelotope {
namespace {

/// A map narrower than this share of its centre would show only rounding, so it gets a wide window.
constexpr double narrowest_map = 1e-9;

void add_curves(Estimate& estimate, const BandModel& model, const Vector& deltas,
                const Context& context) {
  Plot lambda_plot{"Parameter variation against the noise allowed", "δ", "λ"};
  Series criterion{"J"};
  Vector reached;
  Matrix lambdas;
  Vector criteria;
  for (const double delta : deltas) {
    context.progress("sweeping δ", deltas.back() > 0 ? delta / deltas.back() : 0);
    const solve::Band band = model.fit(delta);
    if (!band.feasible) continue;
    reached.push_back(delta);
    lambdas.push_back(model.lambda(band));
    criteria.push_back(model.criterion(band, delta));
    criterion.points.push_back({delta, criteria.back()});
    lambda_plot.series.resize(lambdas.back().size());
    for (std::size_t j = 0; j < lambdas.back().size(); ++j) {
      lambda_plot.series[j].name = fmt::format("λ{}", j + 1);
      lambda_plot.series[j].points.push_back({delta, lambdas.back()[j]});
    }
  }
  estimate.details.set(
      "sweep", Value::Map{{"delta", reached}, {"lambda", lambdas}, {"criterion", criteria}});
  estimate.plots.push_back(std::move(lambda_plot));
  estimate.plots.push_back(
      {"Summed band width against the noise allowed", "δ", "J", {std::move(criterion)}});
}

/// Θ⁺ has x·θ ≥ y − δ on every row, and Θ⁻ has x·θ ≤ y + δ. Corners are relative to the centre.
Polygon bounding_domain(const solve::Strips& strips, const Vector& center, Point2 reach,
                        double delta, double sign) {
  Polygon polygon{
      {-reach.x, -reach.y}, {reach.x, -reach.y}, {reach.x, reach.y}, {-reach.x, reach.y}};
  for (std::size_t row = 0; row < strips.size() && !polygon.empty(); ++row) {
    const Point2 normal{-sign * strips.regressors[0][row], -sign * strips.regressors[1][row]};
    polygon = cut(polygon, normal, delta - sign * strips.residual(row, center));
  }
  for (Point2& corner : polygon) corner = {corner.x + center[0], corner.y + center[1]};
  return polygon;
}

Value save_polygon(const Polygon& polygon) {
  Matrix corners;
  for (const Point2 corner : polygon) corners.push_back({corner.x, corner.y});
  return corners;
}

void add_maps(Estimate& estimate, const Problem& problem, double largest_delta) {
  const solve::Strips strips = solve::Strips::of(problem);
  const Vector& center = estimate.center;
  // Far enough to show the set, and what the largest δ is worth in each parameter.
  const auto reach_of = [&](std::size_t j) {
    double size = 0;
    for (std::size_t row = 0; row < strips.size(); ++row)
      size = std::max(size, std::abs(strips.regressors[j][row]));
    const double reach =
        std::max(estimate.set->bounds()[j].width(), size > 0 ? 3 * largest_delta / size : 0);
    return reach > narrowest_map * std::abs(center[j]) ? reach : std::max(std::abs(center[j]), 1.0);
  };
  const Point2 reach{reach_of(0), reach_of(1)};
  const Window window{{center[0] - reach.x, center[0] + reach.x},
                      {center[1] - reach.y, center[1] + reach.y}};
  Value::List maps;
  for (const double delta : {0.0, largest_delta / 2, largest_delta}) {
    const Polygon above = bounding_domain(strips, center, reach, delta, 1);
    const Polygon below = bounding_domain(strips, center, reach, delta, -1);
    maps.emplace_back(Value::Map{
        {"delta", delta}, {"plus", save_polygon(above)}, {"minus", save_polygon(below)}});
    Plot plot{fmt::format("Bounding domains at δ = {:.3g}", delta),
              problem.parameter_names()[0],
              problem.parameter_names()[1],
              {{"Θ⁺", SeriesStyle::region, above}, {"Θ⁻", SeriesStyle::region, below}}};
    for (Polygon& outline : estimate.set->outline(0, 1, window)) {
      plot.series.push_back({"fitted set", SeriesStyle::region, std::move(outline)});
    }
    estimate.plots.push_back(std::move(plot));
  }
  estimate.details.set("maps", std::move(maps));
}

}  // namespace

void add_sweep(Estimate& estimate, const Problem& problem, const BandModel& model,
               std::size_t steps, const Context& context) {
  const double largest = model.largest_useful_delta();
  Vector deltas;
  for (std::size_t step = 0; step < steps; ++step) {
    deltas.push_back(largest * static_cast<double>(step) /
                     static_cast<double>(std::max<std::size_t>(steps - 1, 1)));
  }
  add_curves(estimate, model, deltas, context);
  if (problem.parameter_count() >= 2) add_maps(estimate, problem, largest);
}

}  // namespace hullfit::parallelotope
