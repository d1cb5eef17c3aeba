#include <hullfit/analysis/held_out.hpp>
#include <hullfit/model/samples.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/region.hpp>

#include "internal/local_search.hpp"
#include "internal/misfit.hpp"

namespace hullfit::analysis {
namespace {

using model::larger;
using solve::Wide;

/// A proof for a set that is not convex gets this fraction of a fit's budget.
constexpr std::size_t budget_divisor = 10;

bool is_convex(const Problem& problem) {
  return problem.outlier_count() == 0 && problem.regressor_bounds().empty();
}

/// A solver that gives up has proved nothing, which is no reason to lose the fit.
template <typename Proof>
bool succeeds(const Proof& proof) {
  try {
    return proof();
  } catch (const Cancelled&) {
    throw;
  } catch (const std::runtime_error&) {
    return false;
  }
}

Column joined(const Column& first, const Column& second) {
  Vector values;
  values.reserve(first.size() + second.size());
  for (const Column* part : {&first, &second}) {
    for (std::size_t row = 0; row < part->size(); ++row) values.push_back((*part)[row]);
  }
  return values;
}

/// The rows of both, with the outliers of both and the constraints of the first, within a box.
Problem joined(const Problem& first, const Problem& second, const Box& box) {
  const auto spread_of = [](const Problem& problem, std::size_t j) {
    return problem.regressor_bounds().empty() ? Column::constant(0, problem.row_count())
                                              : problem.regressor_bounds()[j];
  };
  std::vector<Column> regressors;
  std::vector<Column> spreads;
  std::vector<Rounding> rounding;
  for (std::size_t j = 0; j < box.size(); ++j) {
    regressors.push_back(joined(first.regressors()[j], second.regressors()[j]));
    if (!first.regressor_bounds().empty() || !second.regressor_bounds().empty())
      spreads.push_back(joined(spread_of(first, j), spread_of(second, j)));
    rounding.push_back(larger(first.regressor_rounding()[j], second.regressor_rounding()[j]));
  }
  Problem both(first.parameter_names(), std::move(regressors),
               joined(first.outputs(), second.outputs()), first.output_count());
  return both
      .set_noise_bound(joined(solve::Strips::of(first).bound, solve::Strips::of(second).bound))
      .set_regressor_bounds(std::move(spreads))
      .set_rounding(std::move(rounding), larger(first.output_rounding(), second.output_rounding()))
      .set_outlier_count(first.outlier_count() + second.outlier_count())
      .set_constraints(first.constraints())
      .set_prior(box);
}

Problem without_worst(const Problem& problem, const Vector& point) {
  if (problem.outlier_count() == 0) return problem;
  return problem
      .select(Misfit(problem, point).best_samples(problem.sample_count() - problem.outlier_count()))
      .set_outlier_count(0);
}

/// For any weights u, errors of norm at most E have u·y − (Xᵀu)·θ ≤ E·‖u‖. The errors at the set's
/// best point are the weights that come nearest to refuting that.
bool exceeds_energy(const Set& set, const Problem& problem, const Vector& point) {
  const solve::Strips strips = solve::Strips::of(problem);
  const Wide error = solve::wide_error(strips.size()) + 4 * unit_roundoff;
  Vector weights(strips.size());
  for (std::size_t row = 0; row < weights.size(); ++row) weights[row] = strips.residual(row, point);
  const auto weighted_sum = [&](const Column& column, Rounding rounding, const Column& bound) {
    Wide sum = 0;
    Wide radius = 0;
    for (std::size_t row = 0; row < weights.size(); ++row) {
      sum += static_cast<Wide>(weights[row]) * column[row];
      radius += std::abs(weights[row]) * (error * std::abs(column[row]) +
                                          model::error_of(column[row], rounding) + bound[row]);
    }
    return std::pair(static_cast<double>(sum), next_up(solve::round_up(radius * (1 + error))));
  };
  const Column none = Column::constant(0, strips.size());
  Vector direction;
  Vector spread;
  for (std::size_t j = 0; j < point.size(); ++j) {
    const auto [sum, radius] =
        weighted_sum(strips.regressors[j], problem.regressor_rounding()[j],
                     problem.regressor_bounds().empty() ? none : problem.regressor_bounds()[j]);
    direction.push_back(sum);
    spread.push_back(radius);
  }
  if (!std::isfinite(solve::norm(direction) + solve::norm(spread))) return false;
  const auto [outputs, radius] = weighted_sum(strips.outputs, problem.output_rounding(), none);
  const double least = next_down(next_down(outputs - radius) - set.range(direction, spread).upper);
  return least > (1 + 2 * error) * *problem.energy_bound() * solve::norm(weights);
}

class Judge {
 public:
  Judge(const FittedSet& fitted, const Problem& held_out, const Context& context)
      : fitted_(fitted),
        held_out_(held_out),
        context_(context),
        limits_(Demands::within(fitted.bounds, fitted.problem)),
        // Under an energy bound, the point to try is the one that fits the held-out rows best.
        frame_(held_out.energy_bound() ? solve::fit_least_squares(held_out, context).frame
                                       : fitted.least_squares.frame),
        box_(intersect(fitted.set.bounds(), fitted.problem.prior())) {}

  std::optional<bool> verdict() {
    const Vector start =
        clamped(fitted_.starts.empty() ? fitted_.least_squares.estimate : fitted_.starts.front(),
                fitted_.bounds);
    if (is_witness(start) || finds_witness_near(start)) return true;
    std::optional<bool> found =
        is_convex(fitted_.problem) && is_convex(held_out_) ? judge_convex() : judge_joined();
    if (!found && held_out_.energy_bound() && held_out_.outlier_count() == 0 &&
        exceeds_energy(fitted_.set, held_out_, last_.point)) {
      found = false;
    }
    return found;
  }

 private:
  bool is_witness(const Vector& point) const {
    const Misfit misfit(held_out_, point);
    return misfit.is_feasible() && misfit.energy() <= held_out_.energy_bound().value_or(infinity) &&
           fitted_.admits(point) &&
           (is_convex(fitted_.problem) || Misfit(fitted_.problem, point).is_feasible());
  }

  bool finds_witness(const Problem& rows, const Problem* guide, const Vector& signs) {
    Demands demands = limits_;
    demands.rows = &rows;
    demands.set = &fitted_.set;
    demands.guide = guide;
    demands.signs = signs;
    last_ = fit_within(demands, frame_, context_);
    return is_witness(last_.point);
  }

  /// The samples that fit the point worst are taken for the outliers.
  bool finds_witness_near(const Vector& point) {
    Problem rows = without_worst(held_out_, point);
    const Problem guide = without_worst(fitted_.problem, point);
    // The set may be a convex one around the feasible points, so lying in it is not enough.
    if (!is_convex(fitted_.problem)) rows = joined(guide, rows, box_);
    const bool is_uncertain = !rows.regressor_bounds().empty();
    Matrix points{point};
    points.insert(points.end(), fitted_.starts.begin(), fitted_.starts.end());
    return std::ranges::any_of(sign_choices(points, fitted_.bounds, is_uncertain),
                               [&](const Vector& signs) {
                                 return finds_witness(rows, has_rows() ? &guide : nullptr, signs);
                               });
  }

  /// Whether the training rows are bounded one by one.
  bool has_rows() const {
    return fitted_.problem.noise_bound() || !fitted_.problem.regressor_bounds().empty();
  }

  std::optional<bool> judge_convex() {
    Problem within = held_out_;
    within.set_noise_bound(solve::Strips::of(held_out_).bound)
        .set_prior(box_)
        .set_prior_set({std::shared_ptr<const Set>(), &fitted_.set});
    const std::shared_ptr<solve::Polytope> polytope = solve::make_polytope(within, context_);
    if (succeeds([&] { return polytope->is_empty(); })) return false;
    if (has_rows() && !fitted_.set.polyhedron().exact && finds_witness(held_out_, nullptr, {}))
      return true;
    if (!last_.cuts.empty() && succeeds([&] { return !polytope->meets(last_.cuts); })) return false;
    return std::nullopt;
  }

  // Such a set has no half-spaces that would do as a prior, so the rows of both are taken together.
  std::optional<bool> judge_joined() {
    if (!has_rows()) return std::nullopt;
    const Problem both = joined(fitted_.problem, held_out_, box_);
    if (both.outlier_count() > 0) {
      const Matrix found = search_locally(
          both, limits_, solve::fit_least_squares(both, context_).frame, fitted_.starts, context_);
      for (const Vector& point : found) {
        if (is_witness(point) || finds_witness_near(point)) return true;
      }
      // With the outliers of both to spend anywhere these rows fit, so no proof can come of them.
      if (!found.empty()) return std::nullopt;
    }
    const std::size_t budget =
        both.outlier_count() > 0 ? solve::default_outlier_budget : solve::default_orthant_budget;
    const auto region = solve::make_union(both, budget / budget_divisor, context_);
    if (succeeds([&] { return region->is_empty(); })) return false;
    return std::nullopt;
  }

  const FittedSet& fitted_;
  const Problem& held_out_;
  const Context& context_;
  Demands limits_;
  solve::Frame frame_;
  /// Holds the set within the prior, rounded outward.
  Box box_;
  ConstrainedFit last_;
};

}  // namespace

std::optional<bool> explains_together(const FittedSet& fitted, const Problem& held_out,
                                      std::size_t outside, const Context& context) {
  if (outside > held_out.outlier_count()) return false;
  // Then no row is put to the test, or the test is not by the stated bounds.
  if (held_out.outlier_count() >= held_out.sample_count() || !fitted.set.estimated_noise().empty())
    return std::nullopt;
  const StandardArithmetic standard;
  return Judge(fitted, held_out, context).verdict();
}

}  // namespace hullfit::analysis
