#pragma once

// The extension by which an estimator follows a stream in place. Without it, tracking fits the
// samples anew after each one.

#include <hullfit/sdk/estimator.hpp>

namespace hullfit {

/// The name of a `SetEstimator::extension`: a `const OnlineEstimator*`.
inline constexpr std::string_view online_extension = "online";

/// How θ may move from one data row to the next.
struct Drift {
  /// The most by which each parameter does. Empty if they are constant.
  Vector rates;
  /// Where θ stays at all times. The rest of a problem's prior holds only at the start.
  Box limits;

  /// An upper bound on how far normal·θ moves in one step.
  double along(VectorView normal) const {
    double total = 0;
    for (std::size_t j = 0; j < rates.size(); ++j) {
      if (normal[j] != 0 && rates[j] != 0)
        total = next_up(total + next_up(std::abs(normal[j]) * rates[j]));
    }
    return total;
  }

  /// How much a row's noise bound grows in one step, if the row is still to hold for the new θ.
  double widening(const Problem& problem, std::size_t row) const {
    if (rates.empty()) return 0;
    Vector sizes = problem.regressor_row(row);
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      const Rounding rounding = problem.regressor_rounding()[j];
      const double size = std::abs(sizes[j]);
      double error = (size == 0 ? 0 : next_up(rounding.relative * size)) + rounding.absolute;
      if (!problem.regressor_bounds().empty()) error += problem.regressor_bounds()[j][row];
      sizes[j] = error == 0 ? size : (size + error) * (1 + 8 * unit_roundoff);
    }
    return along(sizes);
  }
};

/// An estimate of a problem that changes by one sample at a time.
///
/// It may give up at any point, by returning false or nothing. The host keeps the samples: it then
/// starts another fit from them, or calls `SetEstimator::estimate`. So a fit need not cover
/// conflicts or unbounded sets, and giving up now and then sheds its rounding and its memory. All
/// calls come from one thread at a time, under a `StandardArithmetic`.
class OnlineFit {
 public:
  virtual ~OnlineFit() = default;

  /// Takes in a sample of `source`, which may have another `Rounding` than earlier ones. The other
  /// assumptions stay as they were at the start.
  virtual bool add(const Problem& source, std::size_t sample) = 0;
  /// Forgets the oldest sample.
  virtual bool drop_oldest() { return false; }
  /// Lets θ drift for so many steps. Called only if the `Drift` has rates.
  virtual bool age(std::size_t /*steps*/) { return false; }

  /// Intervals that hold every feasible θ; the exact hull if `SetEstimator::estimate` is tight.
  /// Give up where the samples may conflict.
  virtual std::optional<Box> bounds() = 0;
  /// Whether those are proved in spite of rounding.
  virtual bool is_certified() const { return false; }
  /// The set behind the last `bounds`, which later calls leave as it is. Null stands for the set
  /// that `SetEstimator::estimate` gives.
  virtual std::shared_ptr<const Set> set() const { return nullptr; }
};

class OnlineEstimator {
 public:
  /// A fit of a problem that the estimator accepts, with its samples in order of age. Null for
  /// options or assumptions that only `SetEstimator::estimate` covers.
  virtual std::unique_ptr<OnlineFit> start(const Problem& problem, const Options& options,
                                           const Drift& drift, const Context& context) const = 0;

 protected:
  ~OnlineEstimator() = default;
};

/// Whether the problem states nothing but these. It keeps a fit from ignoring an assumption.
inline bool states_only(const Problem& problem, const std::vector<Assumption>& covered) {
  return std::ranges::all_of(stated_assumptions(problem), [&](Assumption each) {
    return std::ranges::find(covered, each) != covered.end();
  });
}

}  // namespace hullfit
