#include <hullfit/analysis/searched/witness.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/search/search.hpp>

namespace hullfit::analysis {
namespace {

/// About a second.
constexpr std::size_t deciding_budget = 100'000'000;
constexpr std::size_t most_starts = 8;

search::Search search_from(const Problem& problem, const Matrix& starts, const Context& context) {
  search::Search search(search::task_of(problem, context), context);
  for (std::size_t i = 0; i < std::min(starts.size(), most_starts) && search.points().empty(); ++i)
    search.start_from(starts[i]);
  return search;
}

}  // namespace

Vector search_best_point(const Problem& problem, const Matrix& starts, const Context& context) {
  const StandardArithmetic standard;
  Vector point = search_from(problem, starts, context).least_squares_point();
  if (!point.empty()) point.resize(problem.parameter_count());
  return point;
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
