#include "plant.hpp"

namespace hullfit::testing {
namespace {

/// Rows that are simulated before a run and thrown away.
constexpr std::size_t lead_in = 20;
/// An input keeps its level for this many rows on average.
constexpr std::size_t mean_hold = 6;

struct Signals {
  Matrix inputs;
  Vector readings;
  Vector bounds;
};

Signals run_plant(Random& random, const Plant& plant, const RecordPlan& plan, std::size_t count) {
  Signals signals{Matrix(plant.b.size())};
  Vector levels(plant.b.size());
  Vector outputs;
  for (std::size_t k = 0; k < count; ++k) {
    double output = plant.intercept.value_or(0);
    for (std::size_t i = 0; i < std::min(k, plant.f.size()); ++i)
      output -= plant.f[i] * outputs[k - 1 - i];
    for (std::size_t input = 0; input < plant.b.size(); ++input) {
      for (std::size_t i = 0; i < std::min(k, plant.b[input].size()); ++i)
        output += plant.b[input][i] * signals.inputs[input][k - 1 - i];
    }
    outputs.push_back(output);
    for (std::size_t input = 0; input < plant.b.size(); ++input) {
      if (random.below(mean_hold) == 0) levels[input] = random.uniform();
      signals.inputs[input].push_back(levels[input] - (input == 0 ? plant.feedback * output : 0));
    }
    const double bound = plan.bound * (1 + random.uniform(0, plan.bound_spread));
    signals.bounds.push_back(bound);
    const double share = random.uniform();
    const bool is_extreme = std::abs(share) < plan.extreme_share;
    signals.readings.push_back(output +
                               bound * (is_extreme ? std::copysign(1 - 1e-9, share) : share));
  }
  return signals;
}

}  // namespace

Vector Plant::parameters() const {
  Vector all = f;
  for (const Vector& each : b) all.insert(all.end(), each.begin(), each.end());
  if (intercept) all.push_back(*intercept);
  return all;
}

Simulation simulate_plant(Random& random, const Plant& plant, const RecordPlan& plan) {
  Matrix rows;
  Vector outputs;
  Vector bounds;
  Matrix past_bounds(plant.f.size());
  Vector data_rows;
  std::size_t first_row = 1;
  for (const std::size_t count : plan.runs) {
    const Signals signals = run_plant(random, plant, plan, lead_in + count);
    for (std::size_t k = lead_in; k < lead_in + count; ++k) {
      Vector& row = rows.emplace_back();
      for (std::size_t i = 0; i < plant.f.size(); ++i) {
        row.push_back(-signals.readings[k - 1 - i]);
        past_bounds[i].push_back(signals.bounds[k - 1 - i]);
      }
      for (std::size_t input = 0; input < plant.b.size(); ++input) {
        for (std::size_t i = 0; i < plant.b[input].size(); ++i)
          row.push_back(signals.inputs[input][k - 1 - i]);
      }
      if (plant.intercept) row.push_back(1);
      outputs.push_back(signals.readings[k]);
      bounds.push_back(signals.bounds[k]);
      data_rows.push_back(static_cast<double>(first_row + k));
    }
    first_row += lead_in + count;
  }
  Problem problem = problem_from_rows(rows, std::move(outputs));
  problem.set_noise_bound(std::move(bounds))
      .set_data_rows(std::move(data_rows))
      .set_output_error(OutputError{{past_bounds.begin(), past_bounds.end()}});
  return {std::move(problem), plant.parameters()};
}

}  // namespace hullfit::testing
