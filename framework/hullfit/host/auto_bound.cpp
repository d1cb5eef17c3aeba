#include <fmt/core.h>

#include <hullfit/analysis/least_bound.hpp>
#include <hullfit/analysis/linearization.hpp>
#include <hullfit/host/auto_bound.hpp>
#include <hullfit/solve/consistency.hpp>
#include <hullfit/solve/least_squares_fit.hpp>
#include <hullfit/text/names.hpp>
#include <set>

namespace hullfit::host {
namespace {

/// Where the simulation is not the user's case, it is asked to miss only this share as often.
constexpr double approximate_miss_share = 0.5;
/// A coverage is told in steps of this many percent.
constexpr int coverage_step = 5;

bool has_prior(const Pipeline& pipeline) {
  return !pipeline.prior.empty() ||
         std::ranges::any_of(pipeline.estimators, [](const EstimatorSpec& estimator) {
           return estimator.prior && estimator.prior->file;
         });
}

/// The errors' whole size at the least bound: that bound, and what the sensors' accuracies and the
/// regressors' bounds already allow. It is the whole that a margin must grow.
double whole_size(const Problem& problem, double least, const Context& context) {
  solve::Strips strips = solve::Strips::of(problem);
  strips.spreads = problem.regressor_bounds();
  if (strips.spreads.empty() && strips.bound.is_constant() && strips.bound[0] == 0) return least;
  Problem plain = problem;
  plain.set_noise_bound(1.0).set_regressor_bounds({}).set_outlier_count(0);
  Vector sizes = solve::fit_least_squares(plain, context).estimate;
  for (double& size : sizes) size = std::abs(size);
  double allowed = 0;
  for (std::size_t row = 0; row < strips.size(); ++row)
    allowed = std::max(allowed, strips.allowance(row, sizes));
  return std::max(std::min(least + allowed, solve::minimax_fit(plain, context).scale), least);
}

/// The fit at the least bound, as far as a margin needs it.
struct LeastFit {
  double bound = infinity;
  bool is_proved = true;
  /// As `whole_size`.
  double whole = 0;
  /// A linear problem whose errors behave like the model's, if there is one.
  std::optional<Problem> rows;
};

LeastFit solved_least_fit(const Problem& problem, const Context& context) {
  const double least = solve::least_added_bound(problem, context);
  if (!(least <= model::largest_value)) return {};
  return {least, true, whole_size(problem, least, context), problem};
}

LeastFit searched_least_fit(const Problem& problem, const Node& key, const Context& context) {
  if (const auto reason = search::missing_prior(problem)) key.fail(*reason);
  const analysis::LeastBound least = analysis::search_least_bound(problem, context);
  if (!(least.amount <= model::largest_value)) return {};
  const double whole = analysis::plain_bound_near(problem, least, context);
  if (analysis::has_linear_errors(problem)) return {least.amount, least.is_proved, whole, problem};
  const analysis::Linearization linearization(analysis::with_plain_bound(problem, whole), context);
  return {least.amount, least.is_proved, whole, linearization.at(least.point)};
}

/// What the simulation of a margin leaves out.
std::vector<std::string> approximations(const Pipeline& pipeline, const model::Model& model,
                                        const Problem& problem) {
  const auto is_uncertain = [](const ModelInput& input) { return !input.accuracy.is_zero(); };
  std::vector<std::string> causes;
  if (problem.nonlinear()) causes.emplace_back("a nonlinear model");
  if (has_lagged_outputs(model)) causes.emplace_back("lagged outputs");
  if (problem.outlier_count() > 0) causes.emplace_back("outliers");
  if (!problem.regressor_bounds().empty()) {
    causes.emplace_back("uncertain regressors");
  } else if (problem.nonlinear() &&
             std::ranges::any_of(problem.nonlinear()->inputs, is_uncertain)) {
    causes.emplace_back("uncertain inputs");
  } else if (!problem.noise_bound()->is_constant()) {
    causes.emplace_back("accuracies that differ by row");
  }
  if (has_prior(pipeline) && !problem.nonlinear()) causes.emplace_back("a prior");
  if (!problem.constraints().empty()) causes.emplace_back("constraints");
  return causes;
}

std::string_view word_for(analysis::ErrorShape shape) {
  return shape == analysis::ErrorShape::gaussian ? "Gaussian" : "uniform";
}

std::string roughly(double coverage) {
  const long percent = coverage_step * std::lround(100 * coverage / coverage_step);
  if (percent == 0) return fmt::format("under {}%", coverage_step);
  if (percent == 100) return fmt::format("over {}%", 100 - coverage_step);
  return fmt::format("about {}%", percent);
}

}  // namespace

bool has_lagged_outputs(const model::Model& model) {
  std::set<std::size_t> outputs;
  bool found = false;
  for (const model::Equation& equation : model.equations) {
    for_each_leaf(equation.left.expression, [&](const model::Node& leaf) {
      if (leaf.operation == model::Operation::column) outputs.insert(leaf.index);
    });
  }
  for (const model::Equation& equation : model.equations) {
    for_each_leaf(equation.right.expression, [&](const model::Node& leaf) {
      found = found || (leaf.operation == model::Operation::column && leaf.lag != 0 &&
                        outputs.contains(leaf.index));
    });
  }
  return found;
}

AutoBound find_auto_bound(const Pipeline& pipeline, const model::Model& model,
                          const Problem& problem, const Context& context) {
  const Noise& noise = pipeline.noise;
  context.progress("finding the least bound", 0);
  const Node& key = pipeline.tree.at("noise", "").at("bound", "");
  const auto [least, is_proved, whole, rows] = analysis::needs_search(problem)
                                                   ? searched_least_fit(problem, key, context)
                                                   : solved_least_fit(problem, context);
  AutoBound found{.least = least,
                  .is_least_proved = is_proved,
                  .margin = *noise.margin,
                  .shape = noise.shape,
                  .confidence = noise.confidence};
  if (!(found.least <= model::largest_value)) {
    std::vector<std::string> demands;
    if (problem.nonlinear()) demands.emplace_back("gives the model a value at every row");
    if (!problem.constraints().empty()) demands.emplace_back("meets the constraints");
    if (demands.empty()) return found;
    key.fail("no bound would do, as no parameter value was found within the prior that " +
             text::list_names(demands));
  }
  found.approximate = approximations(pipeline, model, problem);

  if (!noise.confidence) {
    const double growth = whole > 0 ? (found.margin - 1) * found.least / whole : found.margin - 1;
    if (rows) found.coverage = analysis::coverage_of(*rows, noise.shape, 1 + growth, context);
    return found;
  }
  if (!rows) {
    key.fail(
        "no margin can be set for a confidence, as the model has no value or no slope at some row "
        "of its best fit; leave that row out, or give a margin");
  }
  const double miss =
      (1 - *noise.confidence) * (found.approximate.empty() ? 1 : approximate_miss_share);
  found.margin = analysis::margin_for(*rows, noise.shape, 1 - miss, context);
  found.added = (found.margin - 1) * (whole - found.least);
  return found;
}

std::string describe(const AutoBound& found, std::size_t output_count) {
  std::string text = fmt::format(
      "The noise bound {:.6g} came from the data (auto): the least that fits{}, {:.6g}, times "
      "{:.6g}",
      found.bound(), output_count > 1 ? " all outputs" : "", found.least, found.margin);
  if (found.added > 0)
    text += fmt::format(", plus {:.6g} for the same margin on the stated accuracies", found.added);
  if (!found.is_least_proved)
    text +=
        ". The search could not rule out that a smaller one fits, so it may be wider than need be";
  text += ". The results hold only if the true errors stay within it.";
  if (!found.confidence) {
    return text +
           " That is a guess: --confidence 0.95, or noise.confidence, sets a margin that suits "
           "these rows.";
  }
  text += fmt::format(" For independent {} errors of one size, they do in {:.6g}% of records.",
                      word_for(found.shape), 100 * *found.confidence);
  if (found.approximate.empty()) return text;
  return text + fmt::format(" With {} that is approximate, so the margin is on the safe side.",
                            text::list_names(found.approximate));
}

std::string describe_trust(const AutoBound& found) {
  if (found.confidence) {
    return fmt::format("the bound has {}{:.6g}% confidence, if the errors are {}",
                       found.approximate.empty() ? "" : "about ", 100 * *found.confidence,
                       word_for(found.shape));
  }
  const std::string how_often = found.coverage
                                    ? fmt::format(", right {} of the time for {} errors",
                                                  roughly(*found.coverage), word_for(found.shape))
                                    : "";
  return fmt::format("the bound is a guess{}; use --confidence 0.95", how_often);
}

Value to_value(const AutoBound& found) {
  return Value::Map{{"least", found.least},
                    {"least_proved", found.is_least_proved},
                    {"margin", found.margin},
                    {"added", found.added},
                    {"confidence", found.confidence ? Value(*found.confidence) : Value()},
                    {"shape", text::lower_case(word_for(found.shape))},
                    {"coverage", found.coverage ? Value(*found.coverage) : Value()},
                    {"approximate", found.approximate}};
}

}  // namespace hullfit::host
