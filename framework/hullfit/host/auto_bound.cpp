#include <fmt/core.h>

#include <hullfit/host/auto_bound.hpp>
#include <hullfit/sdk/errors.hpp>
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
  if (problem.nonlinear()) throw InputError("'bound: auto' needs a linear model; give the bound");
  context.progress("finding the least bound", 0);
  AutoBound found{.least = solve::least_added_bound(problem, context),
                  .margin = *noise.margin,
                  .shape = noise.shape,
                  .confidence = noise.confidence};
  if (!(found.least <= model::largest_value)) return found;
  const double whole = whole_size(problem, found.least, context);
  if (has_lagged_outputs(model)) found.approximate.emplace_back("lagged outputs");
  if (problem.outlier_count() > 0) found.approximate.emplace_back("outliers");
  if (!problem.regressor_bounds().empty()) {
    found.approximate.emplace_back("uncertain regressors");
  } else if (!problem.noise_bound()->is_constant()) {
    found.approximate.emplace_back("accuracies that differ by row");
  }
  if (has_prior(pipeline)) found.approximate.emplace_back("a prior");

  if (!noise.confidence) {
    const double growth = whole > 0 ? (found.margin - 1) * found.least / whole : found.margin - 1;
    found.coverage = analysis::coverage_of(problem, noise.shape, 1 + growth, context);
    return found;
  }
  const double miss =
      (1 - *noise.confidence) * (found.approximate.empty() ? 1 : approximate_miss_share);
  found.margin = analysis::margin_for(problem, noise.shape, 1 - miss, context);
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
                    {"margin", found.margin},
                    {"added", found.added},
                    {"confidence", found.confidence ? Value(*found.confidence) : Value()},
                    {"shape", text::lower_case(word_for(found.shape))},
                    {"coverage", found.coverage ? Value(*found.coverage) : Value()},
                    {"approximate", found.approximate}};
}

}  // namespace hullfit::host
