// An estimator with the online extension: a box that each row narrows by interval arithmetic.
#include <hullfit/expression/interval.hpp>
#include <hullfit/sdk/online.hpp>
#include <hullfit/sdk/plugin.hpp>
#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/estimator.hpp>

namespace {

using namespace hullfit;
using namespace hullfit::expression;

/// Holds the number that the user typed.
Interval as_typed(double value, Rounding rounding) {
  const double relative = multiply(point(rounding.relative), point(std::abs(value))).upper;
  return around(value, add_upward(relative, rounding.absolute));
}

/// θⱼ = (y − e − Σ xₖθₖ)/xⱼ, where the sum leaves out j.
void narrow(Box& box, const Problem& problem, std::size_t row) {
  const auto regressor = [&](std::size_t j) {
    return as_typed(problem.regressors()[j][row], problem.regressor_rounding()[j]);
  };
  const double bound = next_up((*problem.noise_bound())[row]);
  for (std::size_t j = 0; j < box.size() && !is_empty(box); ++j) {
    Interval rest =
        add(as_typed(problem.outputs()[row], problem.output_rounding()), {-bound, bound});
    for (std::size_t k = 0; k < box.size(); ++k) {
      if (k != j) rest = subtract(rest, multiply(regressor(k), box[k]));
    }
    if (!regressor(j).contains(0)) box[j] = intersect(box[j], divide(rest, regressor(j)));
  }
}

Box box_of(const Problem& problem) {
  Box box = problem.prior();
  for (std::size_t row = 0; row < problem.row_count(); ++row) narrow(box, problem, row);
  return box;
}

/// It cannot forget a row or let one age, so with a window or drift the host starts it anew.
class RunningFit final : public OnlineFit {
 public:
  explicit RunningFit(Box box) : box_(std::move(box)) {}

  bool add(const Problem& source, std::size_t sample) override {
    narrow(box_, source, sample);
    return true;
  }
  std::optional<Box> bounds() override {
    return is_empty(box_) ? std::nullopt : std::optional(box_);
  }
  bool is_certified() const override { return true; }
  std::shared_ptr<const Set> set() const override { return std::make_shared<sets::BoxSet>(box_); }

 private:
  Box box_;
};

class RunningBox final : public sets::Estimator, public OnlineEstimator {
 public:
  RunningBox()
      : Estimator({.name = "running-box",
                   .summary = "the prior, narrowed by each row in turn",
                   .honours = {Assumption::noise_bound, Assumption::prior},
                   .needs_one_of = {Assumption::noise_bound}}) {}

  const void* extension(std::string_view name) const override {
    return name == online_extension ? static_cast<const OnlineEstimator*>(this) : nullptr;
  }

  std::unique_ptr<OnlineFit> start(const Problem& problem, const Options&, const Drift&,
                                   const Context&) const override {
    return std::make_unique<RunningFit>(box_of(problem));
  }

 protected:
  Estimate do_estimate(const Problem& problem, const Options&, const Context&) const override {
    return {.set = std::make_shared<sets::BoxSet>(box_of(problem)), .certified = true};
  }
};

}  // namespace

HULLFIT_PLUGIN(RunningBox)
