#pragma once

#include <cstddef>
#include <functional>
#include <hullfit/sdk/column.hpp>
#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/export.hpp>
#include <hullfit/sdk/geometry.hpp>
#include <hullfit/sdk/models.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace hullfit {

class Problem;
class Set;

/// How far a stored number v may lie from the decimals that the user typed:
/// at most relative·|v| + absolute. It keeps strips that just touch from coming out empty.
struct Rounding {
  double relative = unit_roundoff;
  double absolute = 0;
};

/// Finds vectors v with X·v = 0 exactly, for the regressors of `problem` as they were typed, that
/// move only the listed parameters. Each comes within a box, whose zeros are exact, and each has an
/// entry where all the others are zero.
using NullDirectionFinder = std::function<std::vector<Box>(
    const Problem& problem, const std::vector<std::size_t>& parameters, const Context& context)>;

/// Samples y(k) = X(k)·θ + e(k), and what is assumed about e, X and θ.
///
/// Each output of each sample is one *row*; output i of sample k is row k·output_count() + i.
/// Known offsets are already taken out of y and uneven bounds are centred. Every number in a column
/// is finite and every bound is zero or more: the constructor and the setters throw `InputError`
/// otherwise. A copy is cheap, shares the numbers and keeps them alive. Any number of threads may
/// read one problem.
class HULLFIT_API Problem {
 public:
  /// `regressors` has one column of X for each parameter.
  Problem(std::vector<std::string> parameter_names, std::vector<Column> regressors, Column outputs,
          std::size_t output_count = 1);
  /// Samples y(k) = f(θ, x(k)) + e(k). Such a problem has no X: whatever reads or bounds its
  /// regressors throws `std::logic_error`.
  static Problem of_nonlinear(std::vector<std::string> parameter_names, NonlinearModel model,
                              Column outputs);

  std::size_t parameter_count() const;
  std::size_t output_count() const;
  std::size_t sample_count() const;
  std::size_t row_count() const;
  const std::vector<std::string>& parameter_names() const;

  const std::vector<Column>& regressors() const;
  const Column& outputs() const;
  /// One row of X.
  Vector regressor_row(std::size_t row) const;
  /// The number by which the user knows a sample: its data row in the file, from 1.
  std::size_t data_row(std::size_t sample) const;

  /// ε, with |e| ≤ ε on each row.
  const std::optional<Column>& noise_bound() const;
  /// E, with ‖e‖₂ ≤ E over all rows.
  std::optional<double> energy_bound() const;
  /// Δ, a bound on the error of each entry of X, by parameter. Empty when X is exact.
  const std::vector<Column>& regressor_bounds() const;
  /// How many samples may break their bounds.
  std::size_t outlier_count() const;
  /// Where θ is known to lie; infinite where nothing is known. It lies within `prior_set`'s bounds.
  const Box& prior() const;
  /// An earlier estimate that θ is known to lie in, or null.
  const std::shared_ptr<const Set>& prior_set() const;
  const std::optional<NonlinearModel>& nonlinear() const;
  const std::vector<Constraint>& constraints() const;
  const std::optional<OutputError>& output_error() const;

  const std::vector<Rounding>& regressor_rounding() const;
  Rounding output_rounding() const;
  /// False until `set_rounding`: the doubles are then all that is known of the numbers.
  bool has_stated_rounding() const;
  /// May be empty. Rounding alone cannot tell dependent regressors from nearly dependent ones, so
  /// whoever knows the numbers as typed gives this. `solve::null_directions` calls it.
  const NullDirectionFinder& null_direction_finder() const;

  Problem& set_noise_bound(Column bound);
  Problem& set_noise_bound(double bound);
  Problem& set_energy_bound(double bound);
  /// Bounds that are all zero leave X exact.
  Problem& set_regressor_bounds(std::vector<Column> bounds);
  Problem& set_outlier_count(std::size_t count);
  Problem& set_prior(Box prior);
  /// Also narrows `prior` to the set's bounds, which may leave it empty.
  Problem& set_prior_set(std::shared_ptr<const Set> set);
  Problem& set_constraints(std::vector<Constraint> constraints);
  /// Only for a linear problem of one output.
  Problem& set_output_error(std::optional<OutputError> structure);
  /// One number for each sample. By default samples count from `first`, which is 1.
  Problem& set_data_rows(Column rows);
  Problem& set_first_data_row(std::size_t first);
  Problem& set_rounding(std::vector<Rounding> regressors, Rounding outputs);
  /// It is given this problem or a part of it, and may know samples by `data_row`. So numbering the
  /// samples anew drops it.
  Problem& set_null_direction_finder(NullDirectionFinder finder);

  /// The same assumptions on `count` consecutive samples. No numbers are copied.
  Problem slice(std::size_t first_sample, std::size_t count) const;
  /// The same assumptions on the given samples, in the given order.
  Problem select(const std::vector<std::size_t>& samples) const;

 private:
  struct Data;
  Data& edit();
  std::shared_ptr<const Data> data_;
};

}  // namespace hullfit
