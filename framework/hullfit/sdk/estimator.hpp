#pragma once

#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/sdk/estimate.hpp>
#include <hullfit/sdk/export.hpp>
#include <hullfit/sdk/options.hpp>
#include <hullfit/sdk/problem.hpp>
#include <hullfit/sdk/set.hpp>
#include <hullfit/sdk/value.hpp>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit {

/// What an estimator's set claims.
enum class Meaning {
  /// It holds the one true parameter vector.
  constant,
  /// The parameters move inside it from sample to sample.
  varying,
};

/// Something that a problem can state.
enum class Assumption {
  noise_bound,
  energy_bound,
  regressor_bounds,
  outliers,
  several_outputs,
  /// `Problem::prior`, which also stands for a prior set's bounds.
  prior,
  /// `Problem::nonlinear`
  nonlinear,
  /// `Problem::constraints`. A method that takes only linear ones says so in `do_refusal`.
  constraints,
  /// `Problem::output_error`
  output_error,
};

/// The name by which a pipeline's author knows it, such as "noise.bound".
HULLFIT_API std::string_view name_of(Assumption assumption);
HULLFIT_API std::string_view name_of(Meaning meaning);
HULLFIT_API std::string_view name_of(Shape shape);

HULLFIT_API std::vector<Assumption> stated_assumptions(const Problem& problem);

/// All that the host knows of an estimator.
struct Declaration {
  /// What pipelines call it: lower-case letters, digits, `-` and `_`.
  std::string name;
  /// One line.
  std::string summary;
  Meaning meaning = Meaning::constant;
  /// What it takes into account. A problem that states anything else is refused, except a noise or
  /// energy bound: leaving one of those out only widens a set, so the result gets a note instead.
  std::vector<Assumption> honours;
  /// A problem must state one of these. Empty if it needs none.
  std::vector<Assumption> needs_one_of;
  std::vector<Option> options;
  /// Where the user names no plugin, the highest that accepts the problem runs. The bundled plugins
  /// have 10 to 50.
  int preference = 0;
  /// Room for later releases; leave it null.
  Value extensions;
};

/// A method that turns a problem into a set. It keeps no state between calls, so that the same
/// input gives the same answer; the host calls it from one thread at a time.
class HULLFIT_API SetEstimator {
 public:
  SetEstimator(const SetEstimator&) = delete;
  SetEstimator& operator=(const SetEstimator&) = delete;
  virtual ~SetEstimator();

  const Declaration& declaration() const;

  /// Why it cannot take this problem with these options, or nothing. Quick.
  std::optional<std::string> refusal(const Problem& problem, const Options& options) const;

  /// Throws `InputError` with the refusal, if there is one, and `std::runtime_error` for an answer
  /// that is malformed. What it returns has either a conflict and no set, or a set that is not
  /// empty and a centre, which is NaN where an interval has no midpoint.
  Estimate estimate(const Problem& problem, const Options& options,
                    const Context& context = {}) const;
  /// The same with options given as a map, or null for the defaults.
  Estimate estimate(const Problem& problem, const Value& options = {},
                    const Context& context = {}) const;

  /// Makes one of its sets again from `Set::save`. Throws `InputError` if `saved` is malformed.
  std::shared_ptr<const Set> load_set(const Value& saved) const;

  /// How the interface grows: later releases ask here for optional abilities by name.
  virtual const void* extension(std::string_view name) const;

 protected:
  explicit SetEstimator(Declaration declaration);

  /// The set may keep copies of `problem` and `context`, but no references to them.
  virtual Estimate do_estimate(const Problem& problem, const Options& options,
                               const Context& context) const = 0;
  virtual std::shared_ptr<const Set> do_load_set(const Value& saved) const = 0;
  /// Limits that depend on the options or the problem's size. Default: none.
  virtual std::optional<std::string> do_refusal(const Problem& problem,
                                                const Options& options) const;

 private:
  std::unique_ptr<const Declaration> declaration_;
};

}  // namespace hullfit
