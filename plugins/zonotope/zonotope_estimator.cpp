#include "zonotope_estimator.hpp"

#include <fmt/core.h>

#include <hullfit/sets/directions.hpp>
#include <hullfit/sets/estimates.hpp>
#include <hullfit/sets/varying_set.hpp>
#include <hullfit/solve/arithmetic.hpp>

#include "coupled_model.hpp"
#include "criterion.hpp"
#include "own_check.hpp"

namespace hullfit::zonotope {
namespace {

/// The share of its width by which a band first grows if the check rejects a training row. It is
/// below the check's own slack, and each later step is four times larger, the last under 1%.
constexpr double first_widening = 1e-10;
constexpr int most_widenings = 14;

Option limit_option(std::string name, std::string help) {
  return {.name = std::move(name),
          .help = std::move(help),
          .types = {OptionType::number, OptionType::vector},
          .range = {0, infinity}};
}

/// From the options NAME_min and NAME_max. Throws `InputError` if they do not fit.
Box limits_of(const Options& options, const std::string& name, std::size_t count) {
  const auto values = [&](const std::string& option, double if_unset) {
    const Value& value = options[option];
    if (!value.is_list()) return Vector(count, value.number_or(if_unset));
    if (value.list().size() == count) return value.vector();
    throw InputError(fmt::format("option '{}' has {} numbers for {} directions", option,
                                 value.list().size(), count));
  };
  const Vector lower = values(name + "_min", 0);
  const Vector upper = values(name + "_max", infinity);
  Box limits;
  for (std::size_t j = 0; j < count; ++j) limits.push_back({lower[j], upper[j]});
  if (is_empty(limits)) throw InputError(fmt::format("option '{0}_min' exceeds '{0}_max'", name));
  return limits;
}

Box limits_of(const Options& options, const CoupledModel& model) {
  Box limits = limits_of(options, "lambda", model.directions().size());
  for (const Interval each : limits_of(options, "delta", model.noise_directions().size()))
    limits.push_back(each);
  return limits;
}

Matrix sized(const Matrix& directions, VectorView sizes) {
  Matrix generators;
  for (std::size_t j = 0; j < directions.size(); ++j)
    generators.push_back(solve::scaled(directions[j], sizes[j]));
  return generators;
}

/// Lets each level add a share of the whole width, as far as its limit and the prior allow.
void widen(solve::Band& band, double share, const Vector& widths,
           const solve::BandProblem& problem) {
  const double added = share * solve::dot(widths, band.levels);
  for (std::size_t j = 0; j < widths.size(); ++j) {
    if (widths[j] > 0)
      band.levels[j] += std::min(added / widths[j], solve::room_of(problem, band, j));
  }
}

/// A note if a hundredth of the samples carry more than half of the criterion.
std::optional<std::string> dominance_note(const Problem& problem, Vector criteria) {
  if (criteria.size() < 20) return std::nullopt;
  const auto largest = static_cast<std::size_t>(std::max_element(criteria.begin(), criteria.end()) -
                                                criteria.begin());
  const auto few = static_cast<std::ptrdiff_t>((criteria.size() + 99) / 100);
  std::nth_element(criteria.begin(), criteria.begin() + few, criteria.end(), std::greater<>());
  const double share = std::accumulate(criteria.begin(), criteria.begin() + few, 0.0) /
                       std::accumulate(criteria.begin(), criteria.end(), 0.0);
  if (!(share > 0.5)) return std::nullopt;
  return fmt::format(
      "{} of {} samples, row {} above all, dominate the criterion with {:.4g}% of it. Raise "
      "min_determinant or use "
      "criterion: width.",
      few, criteria.size(), problem.data_row(largest), 100 * share);
}

Estimate no_fit(const solve::Band& band, const std::vector<std::size_t>& sample_ends) {
  Conflict conflict;
  for (const std::size_t row : band.rows) {
    const auto sample = static_cast<std::size_t>(
        std::upper_bound(sample_ends.begin(), sample_ends.end(), row) - sample_ends.begin());
    if (conflict.samples.empty() || conflict.samples.back() != sample)
      conflict.samples.push_back(sample);
  }
  return {
      .conflict = std::move(conflict),
      .notes = {
          "No set with the given directions, limits on λ and δ, and prior explains every row."}};
}

}  // namespace

ZonotopeEstimator::ZonotopeEstimator()
    : Estimator({
          .name = "zonotope",
          .summary = "the smallest zonotope that varying parameters stay in, for coupled outputs",
          .meaning = Meaning::varying,
          .honours = {Assumption::several_outputs, Assumption::prior},
          .options =
              {{.name = "criterion",
                .help = "vertices: the mean squared distance of the output set's corners; width: "
                        "its summed generator lengths, which stays cheap for many outputs",
                .types = {OptionType::choice},
                .default_value = "vertices",
                .choices = {"vertices", "width"}},
               sets::directions_option(),
               {.name = "noise_directions",
                .help =
                    "a matrix with a row for each output and a column for each noise source; by "
                    "default one source for each output",
                .types = {OptionType::matrix}},
               {.name = "coupling",
                .help = "false judges each output alone",
                .types = {OptionType::flag},
                .default_value = true},
               {.name = "min_determinant",
                .help = "vertices leaves out corners of facets more nearly parallel than this; 0 "
                        "is the paper's rule",
                .types = {OptionType::number},
                .default_value = 0.05,
                .range = {0, 1}},
               limit_option("lambda_min",
                            "the least size λ of all directions, or of each; by default 0"),
               limit_option("lambda_max", "the greatest λ; by default none"),
               limit_option("delta_min",
                            "the least size δ of all noise sources, or of each; by default 0"),
               limit_option("delta_max", "the greatest δ; by default none")},
          .preference = 10,
          .extensions = Value::Map{{"concurrent", true}},
      }) {}

std::optional<std::string> ZonotopeEstimator::do_refusal(const Problem& problem,
                                                         const Options& options) const {
  if (auto fault = sets::directions_fault("directions", options["directions"],
                                          problem.parameter_count(), "parameter"))
    return fault;
  if (auto fault = sets::directions_fault("noise_directions", options["noise_directions"],
                                          problem.output_count(), "output"))
    return fault;
  const CoupledModel model(problem, options);
  try {
    limits_of(options, model);
  } catch (const InputError& error) {
    return error.what();
  }
  return model.refusal();
}

Estimate ZonotopeEstimator::do_estimate(const Problem& problem, const Options& options,
                                        const Context& context) const {
  const CoupledModel model(problem, options);
  const std::size_t q = model.directions().size();
  auto [band_problem, sample_ends] = model.build(context);
  band_problem.limits = limits_of(options, model);
  band_problem.constraints =
      sets::prior_constraints(problem, model.directions(), band_problem.limits.size());
  const Vector widths = band_problem.cost;
  for (std::size_t j = 0; j < q; ++j) band_problem.cost[j] *= sets::variation_cost_factor;
  solve::Band band = solve::fit_band(band_problem, context);
  if (!band.feasible) return no_fit(band, sample_ends);
  solve::cover_rounding(band_problem, band, context);

  const VectorView lambda = VectorView(band.levels).first(q);
  const VectorView delta = VectorView(band.levels).subspan(q);

  // Nearly parallel generators give the fit and the check slightly different facets.
  const bool is_joint = problem.output_count() > 1 && options["coupling"].flag();
  const auto make_set = [&] {
    return std::make_shared<sets::VaryingSet>(band.center, sized(model.directions(), lambda),
                                              sized(model.noise_directions(), delta), true);
  };
  for (int step = 0; is_joint && step < most_widenings && !explains_all(make_set, problem, context);
       ++step) {
    widen(band, std::ldexp(first_widening, 2 * step), widths, band_problem);
  }
  Estimate estimate = sets::estimate_varying_set(problem, band, sized(model.directions(), lambda),
                                                 sized(model.noise_directions(), delta),
                                                 options["coupling"].flag());
  const bool quadratic = !band_problem.curvature.empty();
  estimate.details.set("lambda", Vector(lambda.begin(), lambda.end()))
      .set("delta", Vector(delta.begin(), delta.end()))
      .set("criterion", quadratic ? quadratic_form(band_problem.curvature, band.levels)
                                  : solve::dot(widths, band.levels));
  const auto free_levels =
      std::ranges::count_if(band_problem.limits, [](Interval limit) { return limit.width() > 0; });
  estimate.extensions.set("decision_variables", std::ssize(band.center) + free_levels);
  if (options["directions"].is_number())
    estimate.details.set("spread_directions", model.directions());
  if (quadratic && problem.output_count() > 1) {
    if (auto note = dominance_note(problem, model.sample_criteria(band.levels, context))) {
      estimate.notes.push_back(std::move(*note));
    }
  }
  return estimate;
}

}  // namespace hullfit::zonotope
