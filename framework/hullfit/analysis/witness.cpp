#include <hullfit/analysis/linearization.hpp>
#include <hullfit/analysis/witness.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>

namespace hullfit::analysis {
namespace {

/// About a second.
constexpr std::size_t deciding_budget = 100'000'000;
constexpr std::size_t most_starts = 8;
/// A point within this share of a standard error from least squares is as good.
constexpr double near_share = 1e-4;

}  // namespace

bool can_search(const Problem& problem) {
  return problem.noise_bound() && !search::missing_prior(problem);
}

search::Search search_from(const Problem& problem, const Matrix& starts, const Context& context) {
  search::Search search(search::task_of(problem, context), context);
  for (std::size_t i = 0; i < std::min(starts.size(), most_starts) && search.points().empty(); ++i)
    search.start_from(starts[i]);
  return search;
}

Vector search_best_point(const Problem& problem, const Matrix& starts, const Context& context) {
  const StandardArithmetic standard;
  Vector point = search_from(problem, starts, context).least_squares_point();
  if (!point.empty()) point.resize(problem.parameter_count());
  return point;
}

Vector least_squares_if_feasible(const Problem& problem, Vector point, const Context& context) {
  const StandardArithmetic standard;
  const auto fit = least_squares_near(problem, point, context);
  if (!fit) return point;
  bool is_far = false;
  for (std::size_t j = 0; j < point.size(); ++j)
    is_far = is_far || std::abs(fit->estimate[j] - point[j]) > near_share * fit->standard_errors[j];
  if (!is_far || !Linearization(problem, context).missed_samples(fit->estimate).empty())
    return point;
  const search::Search search = search_from(problem, {fit->estimate}, context);
  const auto is_the_fit = [&](const Vector& proved) {
    return std::equal(fit->estimate.begin(), fit->estimate.end(), proved.begin());
  };
  return std::ranges::any_of(search.points(), is_the_fit) ? fit->estimate : point;
}

Refit refit_to_explained(const Problem& problem, Vector point, const Context& context) {
  const StandardArithmetic standard;
  const Linearization linearization(problem, context);
  const search::SampleList missed = linearization.missed_samples(point);
  if (missed.size() >= problem.outlier_count() || problem.output_error())
    return {std::move(point), missed.size()};
  std::vector<std::size_t> explained;
  for (std::size_t sample = 0; sample < problem.sample_count(); ++sample) {
    if (!std::ranges::binary_search(missed, sample)) explained.push_back(sample);
  }
  Vector better =
      search_best_point(problem.select(explained).set_outlier_count(0), {point}, context);
  if (better.empty()) return {std::move(point), missed.size()};
  const std::size_t misses = linearization.missed_samples(better).size();
  return {std::move(better), misses};
}

std::optional<bool> search_together(const std::shared_ptr<const Set>& set, const Problem& problem,
                                    const Problem& held_out, std::size_t outside,
                                    const Matrix& starts, const Context& context) {
  if (outside > held_out.outlier_count()) return false;
  if (held_out.outlier_count() >= held_out.sample_count()) return std::nullopt;
  const StandardArithmetic standard;
  Problem within = held_out;
  within.set_prior(problem.prior()).set_constraints(problem.constraints()).set_prior_set(set);
  if (search::missing_prior(within)) return std::nullopt;
  search::Search search = search_from(within, starts, context);
  if (search.points().empty()) search.decide(deciding_budget);
  if (search.points().empty()) return search.cells().empty() ? std::optional(false) : std::nullopt;
  // The search knows the rows' bounds, but not one on their energy.
  return held_out.energy_bound() ? std::nullopt : std::optional(true);
}

}  // namespace hullfit::analysis
