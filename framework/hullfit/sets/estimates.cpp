#include <hullfit/sets/clipped_set.hpp>
#include <hullfit/sets/estimates.hpp>
#include <hullfit/sets/polytope_set.hpp>
#include <hullfit/sets/union_set.hpp>
#include <hullfit/sets/varying_set.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/consistency.hpp>
#include <hullfit/solve/fitted_polytope.hpp>

namespace hullfit::sets {
namespace {

Estimate empty_estimate(const Problem& problem, const solve::Hull& hull, const Context& context) {
  return {.conflict = solve::find_conflict(problem, context),
          .tight = true,
          .certified = hull.certified};
}

constexpr const char* centring_advice =
    "Centre the variables, as in (x - 2005)^2 in place of x^2, or drop a term.";

/// What rounding did to a hull, if that is worth telling.
void describe_rounding(const solve::Hull& hull, std::vector<std::string>& notes) {
  if (hull.rounding_share == infinity) {
    notes.push_back(describe_near_dependence());
  } else if (hull.rounding_share > 0) {
    notes.push_back("Rounding may make up " +
                    std::to_string(static_cast<int>(std::ceil(100 * hull.rounding_share))) +
                    "% of an interval's width, as the model's terms are far larger than the "
                    "bound. " +
                    centring_advice);
  }
}

Estimate estimate_polytope(const Problem& problem, const Context& context) {
  const auto [polytope, fit] = solve::fit_polytope(problem, context);
  const solve::Hull& hull = polytope->hull();
  if (polytope->is_empty()) return empty_estimate(problem, hull, context);
  Estimate estimate{.set = std::make_shared<PolytopeSet>(polytope),
                    .tight = hull.exact,
                    .certified = hull.certified};
  // With nearly dependent regressors the minimax fit, which is not proved, can be far off.
  if (!fit.point.empty() && (fit.scale <= 1 || hull.exact))
    estimate.details.set("feasible_point", fit.point).set("minimax_scale", fit.scale);
  const solve::Frame& frame = polytope->frame();
  if (!is_bounded(hull.bounds) && (frame.is_proved() || hull.rounding_share < infinity))
    estimate.notes = describe_free_axes(problem, frame.free_axes());
  describe_rounding(hull, estimate.notes);
  return estimate;
}

/// Without the sure outliers it is the same set, and far quicker to query.
std::optional<Estimate> estimate_without(const std::vector<std::size_t>& outliers,
                                         const Problem& problem, std::optional<std::size_t> budget,
                                         const Context& context) {
  if (outliers.empty() || outliers.size() == problem.sample_count()) return std::nullopt;
  std::vector<std::size_t> rest;
  for (std::size_t sample = 0; sample < problem.sample_count(); ++sample) {
    if (!std::binary_search(outliers.begin(), outliers.end(), sample)) rest.push_back(sample);
  }
  Problem cleaned = problem.select(rest);
  cleaned.set_outlier_count(problem.outlier_count() -
                            std::min(outliers.size(), problem.outlier_count()));
  Estimate simpler = estimate_feasible_set(cleaned, budget, context);
  return simpler.set && simpler.tight ? std::optional(std::move(simpler)) : std::nullopt;
}

Estimate describe_union(const std::shared_ptr<const UnionSet>& set, const Problem& problem) {
  solve::PolytopeUnion& region = set->region();
  const solve::Hull& hull = region.hull();
  Estimate estimate{.set = set, .tight = hull.exact, .certified = hull.certified};
  estimate.extensions.set("feasible_points", hull.points);
  describe_rounding(hull, estimate.notes);
  if (const auto outer = region.stand_in(); outer && !outer->is_empty()) {
    estimate.set = PolytopeSet::standing_in(outer);
    if (hull.exact) estimate.notes.emplace_back("A polytope around the set gives the bands.");
  }
  if (hull.exact) return estimate;
  const Matrix attained = region.attained_points();
  if (!attained.empty())
    estimate.extensions.set("attained", attained).set("feasible_points", attained);
  if (!problem.prior_set() && hull.rounding_share == 0) {
    estimate.notes.emplace_back(
        "The exact search is past its budget, so the intervals are outer bounds. The option "
        "'budget' raises it.");
  }
  if (attained.empty() && problem.outlier_count() > 0 && hull.rounding_share == 0) {
    estimate.notes.emplace_back(
        "No parameter vector that fits was found, though the set is not proved empty. Allow more "
        "outliers or a wider bound.");
  }
  return estimate;
}

Estimate estimate_union(const Problem& problem, std::optional<std::size_t> budget,
                        const Context& context) {
  const auto set = std::make_shared<UnionSet>(problem, budget, context);
  const solve::Hull& hull = set->region().hull();
  if (is_empty(hull.bounds)) return empty_estimate(problem, hull, context);
  if (problem.outlier_count() == 0) return describe_union(set, problem);

  const std::vector<std::size_t> outliers = set->region().unexplained_samples();
  const std::optional<Estimate> simpler =
      hull.exact ? estimate_without(outliers, problem, budget, context) : std::nullopt;
  Estimate estimate = simpler ? *simpler : describe_union(set, problem);
  std::vector<std::size_t> rows;
  if (const Value* more = estimate.details.find("outliers")) {
    for (const Value& row : more->list()) rows.push_back(row.count());
  }
  for (const std::size_t sample : outliers) rows.push_back(problem.data_row(sample));
  std::sort(rows.begin(), rows.end());
  estimate.details.set("outliers", rows);
  return estimate;
}

}  // namespace

Estimate estimate_feasible_set(const Problem& problem, std::optional<std::size_t> budget,
                               const Context& context) {
  const bool is_convex = problem.regressor_bounds().empty() && problem.outlier_count() == 0;
  Estimate estimate =
      is_convex ? estimate_polytope(problem, context) : estimate_union(problem, budget, context);
  if (estimate.set && !estimate.tight && problem.prior_set() && estimate.notes.empty()) {
    estimate.notes.emplace_back(
        "The prior set is used through half-spaces around it, so the intervals are outer bounds.");
  }
  return estimate;
}

std::optional<Estimate> estimate_if_empty(const Problem& problem, const Context& context) {
  if (problem.regressor_bounds().empty() && problem.outlier_count() == 0) {
    if (solve::minimax_fit(problem, context).scale <= 1) return std::nullopt;
    const auto polytope = solve::make_polytope(problem, context);
    if (polytope->is_empty()) return empty_estimate(problem, polytope->hull(), context);
  } else if (const auto region = solve::make_union(problem, {}, context); region->is_empty()) {
    return empty_estimate(problem, region->hull(), context);
  }
  return std::nullopt;
}

std::vector<std::string> describe_free_axes(const Problem& problem, const Matrix& free_axes) {
  constexpr std::size_t most_notes = 5;
  std::vector<std::string> notes;
  for (std::size_t k = 0; k < std::min(free_axes.size(), most_notes); ++k) {
    std::vector<std::string> names;
    for (std::size_t j = 0; j < free_axes[k].size(); ++j) {
      if (free_axes[k][j] != 0) names.push_back(problem.parameter_names()[j]);
    }
    std::string list = names.front();
    for (std::size_t i = 1; i < names.size(); ++i)
      list += (i + 1 == names.size() ? " and " : ", ") + names[i];
    notes.push_back(names.size() == 1
                        ? "The data say nothing about " + list + ": its regressor is always zero."
                        : "The data cannot tell " + list +
                              " apart: their regressors are linearly dependent.");
  }
  return notes;
}

std::string describe_near_dependence() {
  return std::string(
             "The regressors are so nearly dependent that rounding hides how far some parameters "
             "reach. An end that could not be proved is given as infinite. ") +
         centring_advice;
}

std::vector<Halfspace> prior_constraints(const Problem& problem, const Matrix& directions,
                                         std::size_t level_count) {
  std::vector<Halfspace> constraints = solve::box_sides(problem.prior());
  if (problem.prior_set()) {
    for (Halfspace& each : problem.prior_set()->polyhedron().halfspaces)
      constraints.push_back(std::move(each));
  }
  for (Halfspace& constraint : constraints) {
    const Vector normal = constraint.normal;
    for (const Vector& direction : directions)
      constraint.normal.push_back(std::abs(solve::dot(normal, direction)));
    constraint.normal.resize(normal.size() + level_count);
  }
  return constraints;
}

Estimate estimate_varying_set(const Problem& problem, const solve::Band& band,
                              const Matrix& generators, Matrix noise_generators, bool coupled) {
  // The fit keeps the set within the prior; clipping only takes off what rounding left outside.
  Estimate estimate{.set = clip(std::make_shared<VaryingSet>(band.center, generators,
                                                             std::move(noise_generators), coupled),
                                problem.prior()),
                    .center = band.center};
  if (!band.identifiable) {
    estimate.notes.emplace_back(
        "The regressors are linearly dependent, so other centres fit as well as this one.");
  }
  if (problem.prior_set() && !problem.prior_set()->polyhedron().exact) {
    estimate.notes.emplace_back(
        "The set is kept within half-spaces around the prior set, and may reach beyond it.");
  }
  return estimate;
}

}  // namespace hullfit::sets
