#include <hullfit/analysis/least_bound.hpp>
#include <hullfit/analysis/linearization.hpp>
#include <hullfit/host/least_squares.hpp>

namespace hullfit::host {

void add_least_squares(Dataset& dataset, const std::vector<Outcome>& outcomes,
                       const Context& context) {
  if (dataset.least_squares || outcomes.empty()) return;
  const auto with_point =
      std::ranges::find_if(outcomes, [](const Outcome& each) { return !each.point.empty(); });
  const bool has_point = with_point != outcomes.end();
  Problem problem = dataset.problem();
  // A search needs bounds, which may have come from the data or a saved prior.
  if (has_point) problem.set_prior(with_point->bounds);
  if (!problem.noise_bound()) return;
  context.progress("finding least squares", 0);
  try {
    Vector start = has_point ? with_point->point : analysis::nearest_to_fitting(problem, context);
    if (!start.empty())
      dataset.least_squares = analysis::least_squares_near(problem, std::move(start), context);
  } catch (const InputError&) {
    // The estimators have said why no search can start.
    dataset.least_squares.reset();
  }
}

}  // namespace hullfit::host
