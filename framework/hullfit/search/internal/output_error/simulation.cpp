#include "simulation.hpp"

#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::search::output_error {
namespace {

using solve::Wide;

/// The echo of the edge values that is left out in choosing them.
constexpr double edge_cutoff = 1e-8;
/// Edge values that are moved toward least squares stop this share short of a bound.
constexpr double spare_room = 1e-3;

}  // namespace

Simulation::Simulation(const Record& record, std::size_t unit_lag, VectorView point)
    : record_(record),
      unit_lag_(unit_lag),
      polynomial_(polynomial_of(point.first(record.order), unit_lag)),
      gains_(solve::scaled(point.subspan(record.order, record.inputs.size()), 1)),
      filtered_(record, InverseFilter(polynomial_, record.longest_run), edge_cutoff) {}

Vector Simulation::slopes(const Run& run, VectorView errors, std::size_t coordinate) const {
  const std::size_t order = record_.order;
  Vector right(run.sample_count);
  for (std::size_t k = 0; k < right.size(); ++k) {
    if (coordinate < order) {
      const std::size_t p = k + order - lag_of(coordinate, unit_lag_);
      right[k] = record_.readings[run.first_reading + p] - errors[p];
    } else {
      right[k] = -record_.inputs[coordinate - order][run.first_sample + k];
    }
  }
  Vector change;
  filtered_.filter().solve(right, {}, change);
  return change;
}

Simulation::Errors Simulation::errors_of(const Run& run, Edges edges) {
  Vector misfit;
  Errors found;
  record_.misfit(record_.readings, run, polynomial_, gains_, misfit);
  filtered_.filter().solve(misfit, {}, found.values);
  const VectorView bounds = record_.part(record_.outer_bounds, run);
  const EdgeEffect& effect = filtered_.edge_effect(run);
  EdgeEffect::Minimax fit = effect.minimax(found.values, bounds, 0, {});
  found.level_terms = std::move(fit.terms);
  if (edges == Edges::least_squares) {
    const Vector free = effect.least_squares(found.values, bounds);
    const double room = fit.level > 1 ? 1 : effect.room(found.values, bounds, fit.edges, free);
    const double share = room == 1 ? 1 : room * (1 - spare_room);
    if (share > 0) found.level_terms.reset();
    for (std::size_t i = 0; i < free.size(); ++i) fit.edges[i] += share * (free[i] - fit.edges[i]);
  }
  // Solved anew, the errors hold the edge values' echo past its cutoff too.
  filtered_.filter().solve(misfit, fit.edges, found.values);
  return found;
}

void Simulation::linearize(Edges edges, std::size_t width, Residuals& residuals) {
  for (const Run& run : record_.runs) {
    const auto [errors, level_terms] = errors_of(run, edges);
    const VectorView bounds = record_.part(record_.outer_bounds, run);
    const EdgeEffect& effect = filtered_.edge_effect(run);
    const std::size_t first = residuals.rows.size();
    for (std::size_t p = 0; p < errors.size(); ++p) {
      const std::size_t sample = run.first_sample + p - std::min(p, record_.order);
      residuals.rows.push_back({Residual::Kind::within_one, errors[p] / bounds[p], sample});
    }
    residuals.gradients.resize(residuals.rows.size() * width);
    for (std::size_t j = 0; j < record_.coordinate_count(); ++j) {
      Vector change = slopes(run, errors, j);
      effect.add(level_terms ? effect.levelling(change, bounds, *level_terms)
                             : effect.least_squares(change, bounds),
                 change);
      for (std::size_t p = 0; p < change.size(); ++p)
        residuals.gradients[(first + p) * width + j] = change[p] / bounds[p];
    }
  }
}

double Simulation::defect_of(const Run& run, VectorView errors, VectorView radii) const {
  const std::size_t order = record_.order;
  const VectorView readings = record_.part(record_.readings, run);
  const Wide rounding = solve::wide_error(2 * record_.coordinate_count());
  const Vector spread = polynomial_of(radii.first(order), unit_lag_, 0);
  Wide worst = 0;
  for (std::size_t k = 0; k < run.sample_count; ++k) {
    solve::WideSum sum;
    Wide doubt = 0;
    for (std::size_t lag = 0; lag <= order; ++lag) {
      const std::size_t p = k + order - lag;
      const Wide output = static_cast<Wide>(readings[p]) - errors[p];
      sum.value += polynomial_[lag] * output;
      sum.size += std::abs(polynomial_[lag] * output);
      doubt += spread[lag] * std::abs(output);
    }
    for (std::size_t j = 0; j < gains_.size(); ++j) {
      const Wide input = record_.inputs[j][run.first_sample + k];
      const auto [relative, absolute] = record_.input_rounding[j];
      const Wide typed = relative * std::abs(input) + absolute;
      sum.value -= gains_[j] * input;
      sum.size += std::abs(gains_[j] * input);
      doubt += std::abs(gains_[j]) * typed + radii[order + j] * (std::abs(input) + typed);
    }
    const Wide defect = std::abs(sum.value) + rounding * sum.size + doubt;
    if (std::isnan(defect)) return infinity;
    worst = std::max(worst, defect);
  }
  return solve::round_up((1 + rounding) * worst);
}

// The computed errors miss the equations by a defect, which is measured afterwards. Exact ones lie
// within the filter's gain times that. So rounding is never carried through the recursion.
bool Simulation::is_feasible(VectorView radii) {
  const double distance = sum_of_sizes(radii.first(record_.order));
  const double gain = filtered_.filter().gain_for(polynomial_, 2 * distance);
  for (const Run& run : record_.runs) {
    const Vector errors = errors_of(run, Edges::minimax).values;
    const double correction = next_up(gain * defect_of(run, errors, radii));
    const VectorView bounds = record_.part(record_.inner_bounds, run);
    for (std::size_t p = 0; p < errors.size(); ++p) {
      if (!(next_up(std::abs(errors[p]) + correction) <= bounds[p])) return false;
    }
  }
  return true;
}

}  // namespace hullfit::search::output_error
