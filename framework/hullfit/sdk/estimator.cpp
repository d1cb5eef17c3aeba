#include <fmt/format.h>

#include <hullfit/sdk/estimator.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>

namespace hullfit {
namespace {

bool has(const std::vector<Assumption>& list, Assumption assumption) {
  return std::find(list.begin(), list.end(), assumption) != list.end();
}

bool only_narrows(Assumption assumption) {
  return assumption == Assumption::noise_bound || assumption == Assumption::energy_bound;
}

void check_conflict(const Conflict& conflict, const Problem& problem) {
  if (std::isnan(conflict.scale)) throw std::runtime_error("the conflict's scale is NaN");
  for (const std::size_t sample : conflict.samples) {
    if (sample >= problem.sample_count()) {
      throw std::runtime_error("the conflict names a sample that does not exist");
    }
  }
}

void settle_center(Estimate& estimate) {
  const Box& bounds = estimate.set->bounds();
  if (estimate.center.empty()) {
    for (const Interval side : bounds) {
      estimate.center.push_back(side.is_bounded() ? side.midpoint() : std::nan(""));
    }
  }
  if (estimate.center.size() != bounds.size()) {
    throw std::runtime_error(fmt::format("the centre has {} entries for {} parameters",
                                         estimate.center.size(), bounds.size()));
  }
  for (std::size_t j = 0; j < bounds.size(); ++j) {
    if (bounds[j].is_bounded() && !std::isfinite(estimate.center[j])) {
      throw std::runtime_error("the centre holds NaN or an infinity");
    }
  }
}

void settle(Estimate& estimate, const Problem& problem) {
  if (!estimate.details.is_null() && !estimate.details.is_map()) {
    throw std::runtime_error("the details are not a map");
  }
  if (!estimate.conflict) {
    if (!estimate.set) throw std::runtime_error("the estimate has neither a set nor a conflict");
    if (estimate.set->dimension() != problem.parameter_count()) {
      throw std::runtime_error(fmt::format("the set has dimension {} for {} parameters",
                                           estimate.set->dimension(), problem.parameter_count()));
    }
    if (is_empty(estimate.set->bounds())) estimate.conflict.emplace();
  }
  if (estimate.conflict) {
    check_conflict(*estimate.conflict, problem);
    estimate.set.reset();
    estimate.center.clear();
  } else {
    settle_center(estimate);
  }
}

}  // namespace

std::string_view name_of(Assumption assumption) {
  switch (assumption) {
    case Assumption::noise_bound:
      return "noise.bound";
    case Assumption::energy_bound:
      return "noise.energy";
    case Assumption::regressor_bounds:
      return "errors in the regressors";
    case Assumption::outliers:
      return "noise.outliers";
    case Assumption::several_outputs:
      return "several outputs";
    case Assumption::prior:
      return "a prior";
    case Assumption::nonlinear:
      return "a model that is not linear in its parameters";
    case Assumption::constraints:
      return "constraints";
    case Assumption::output_error:
      return "an output-error model";
  }
  return "an unknown assumption";
}

std::string_view name_of(Meaning meaning) {
  return meaning == Meaning::constant ? "constant" : "varying";
}

std::string_view name_of(Shape shape) {
  switch (shape) {
    case Shape::empty:
      return "empty";
    case Shape::point:
      return "point";
    case Shape::flat:
      return "flat";
    case Shape::solid:
      return "solid";
    case Shape::unbounded:
      return "unbounded";
  }
  return "unknown";
}

std::vector<Assumption> stated_assumptions(const Problem& problem) {
  std::vector<Assumption> stated;
  if (problem.nonlinear()) stated.push_back(Assumption::nonlinear);
  if (problem.output_error()) stated.push_back(Assumption::output_error);
  if (!problem.constraints().empty()) stated.push_back(Assumption::constraints);
  if (problem.noise_bound()) stated.push_back(Assumption::noise_bound);
  if (problem.energy_bound()) stated.push_back(Assumption::energy_bound);
  if (!problem.regressor_bounds().empty()) stated.push_back(Assumption::regressor_bounds);
  if (problem.outlier_count() > 0) stated.push_back(Assumption::outliers);
  if (problem.output_count() > 1) stated.push_back(Assumption::several_outputs);
  if (problem.prior_set() || problem.prior() != Box(problem.parameter_count())) {
    stated.push_back(Assumption::prior);
  }
  return stated;
}

SetEstimator::SetEstimator(Declaration declaration)
    : declaration_(std::make_unique<const Declaration>(std::move(declaration))) {}

SetEstimator::~SetEstimator() = default;

const Declaration& SetEstimator::declaration() const { return *declaration_; }

std::optional<std::string> SetEstimator::refusal(const Problem& problem,
                                                 const Options& options) const {
  const std::vector<Assumption> stated = stated_assumptions(problem);
  for (const Assumption assumption : stated) {
    if (!has(declaration_->honours, assumption) && !only_narrows(assumption)) {
      return fmt::format("it cannot honour {}", name_of(assumption));
    }
  }
  std::vector<std::string_view> missing;
  for (const Assumption needed : declaration_->needs_one_of) {
    if (!has(stated, needed)) missing.push_back(name_of(needed));
  }
  if (!missing.empty() && missing.size() == declaration_->needs_one_of.size()) {
    return fmt::format("it needs {}", fmt::join(missing, " or "));
  }
  return do_refusal(problem, options);
}

Estimate SetEstimator::estimate(const Problem& problem, const Options& options,
                                const Context& context) const {
  const StandardArithmetic standard;
  if (const auto reason = refusal(problem, options)) {
    throw InputError(fmt::format("{} refuses the problem: {}", declaration_->name, *reason));
  }
  if (is_empty(problem.prior())) {
    return {.conflict = Conflict{},
            .certified = true,
            .notes = {"The prior and the prior set have no point in common."}};
  }
  Estimate result = do_estimate(problem, options, context);
  settle(result, problem);
  for (const Assumption assumption : stated_assumptions(problem)) {
    if (has(declaration_->honours, assumption)) continue;
    result.tight = false;
    result.notes.push_back(fmt::format(
        "This method does not use {}{}.", name_of(assumption),
        declaration_->meaning == Meaning::constant ? ", so its set is an outer bound" : ""));
  }
  return result;
}

Estimate SetEstimator::estimate(const Problem& problem, const Value& options,
                                const Context& context) const {
  return estimate(problem, Options(declaration_->options, options), context);
}

std::shared_ptr<const Set> SetEstimator::load_set(const Value& saved) const {
  const StandardArithmetic standard;
  std::shared_ptr<const Set> set;
  try {
    set = do_load_set(saved);
  } catch (const std::invalid_argument& error) {
    throw InputError(error.what());
  }
  if (!set) {
    throw InputError(fmt::format("{} cannot load a set of type '{}'", declaration_->name,
                                 saved.at("type").text()));
  }
  return set;
}

const void* SetEstimator::extension(std::string_view /*name*/) const { return nullptr; }

std::optional<std::string> SetEstimator::do_refusal(const Problem& /*problem*/,
                                                    const Options& /*options*/) const {
  return std::nullopt;
}

}  // namespace hullfit
