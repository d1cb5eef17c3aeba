#include <hullfit/solve/online_hull.hpp>

#include "internal/premises.hpp"

namespace hullfit::solve {
namespace {

/// A side that cuts off less than this share of the rows' usual distance counts as a repeat.
constexpr double trifling_cut = 1e-13;

/// Moves from `samples` to `kept` some that imply the others.
void take_layer(const Problem& problem, const Frame& frame, std::vector<std::size_t>& samples,
                std::vector<std::size_t>& kept, const Context& context) {
  const Strips strips = Strips::of(problem);
  const std::size_t sides = 2 * problem.output_count();
  ConstraintSystem system(frame);
  for (const std::size_t sample : samples) {
    for (std::size_t side = sample * sides; side < (sample + 1) * sides; ++side) {
      system.add(strip_side(strips, side / 2, side % 2 == 0, problem.regressor_rounding(),
                            problem.output_rounding()));
    }
  }
  LinearProgram& program = system.program();
  const double trifle = trifling_cut * program.usual_offset();
  const auto cuts = [&](std::size_t index) {
    const Halfspace side = program.row(index);
    const double cutoff = side.offset + trifle * norm(side.normal);
    program.switch_row(index, false);
    const LpSolution farthest = program.maximize(side.normal, nullptr, cutoff);
    const bool is_implied = farthest.status == LpStatus::infeasible
                                ? problem.outlier_count() > 0 && system.seems_empty(farthest)
                                : farthest.status == LpStatus::cut_off || farthest.value <= cutoff;
    program.switch_row(index, !is_implied);
    return !is_implied;
  };
  std::vector<std::size_t> rest;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    context.check_cancelled();
    bool shapes = false;
    for (std::size_t side = i * sides; side < (i + 1) * sides; ++side)
      shapes = cuts(side) || shapes;
    (shapes ? kept : rest).push_back(samples[i]);
  }
  samples = std::move(rest);
}

}  // namespace

// Of q + 1 layers, q outliers leave one whole, and that implies every sample below it.
std::vector<std::size_t> shaping_samples(const Problem& problem, const Context& context) {
  const Frame frame = whitening_frame(Strips::of(problem), problem.regressor_rounding(), context);
  std::vector<std::size_t> samples = first_indices(problem.sample_count());
  std::vector<std::size_t> kept;
  for (std::size_t layer = 0; layer <= problem.outlier_count() && !samples.empty(); ++layer)
    take_layer(problem, frame, samples, kept, context);
  std::ranges::sort(kept);
  return kept;
}

}  // namespace hullfit::solve
