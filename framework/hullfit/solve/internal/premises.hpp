#pragma once

#include <hullfit/solve/frame.hpp>
#include <hullfit/solve/region.hpp>
#include <hullfit/solve/strips.hpp>
#include <memory>

#include "proof.hpp"

namespace hullfit::solve {

/// |θⱼ| ≤ slope·θⱼ + intercept, over some interval of θⱼ.
struct Chord {
  double slope = 0;
  double intercept = 0;
};

/// Needs at least one finite end.
Chord chord_over(Interval side);

inline bool straddles_zero(Interval side) { return side.lower < 0 && side.upper > 0; }

/// The side normal·θ ≤ offset of a strip without spreads, widened by the rounding of its numbers.
Constraint strip_side(const Strips& strips, std::size_t row, bool upper,
                      const std::vector<Rounding>& regressor_rounding, Rounding output_rounding);

std::vector<Constraint> constraints_of(std::vector<Halfspace> halfspaces,
                                       const std::vector<RoundedHalfspace>& rounded);

bool satisfies(const Constraint& constraint, VectorView point);

/// All that a proof about θ may assume: a problem's rows, their rounding and its prior, with the
/// frame in which to solve. It makes each side of a row into a `Constraint` on demand, and the
/// regions of one search share it.
struct Premises {
  /// Its spreads are the bounds of the `uncertain` regressors.
  Strips strips;
  std::vector<std::size_t> uncertain;
  std::size_t output_count = 1;
  std::vector<Rounding> regressor_rounding;
  Rounding output_rounding;
  Frame frame;
  Box prior;
  /// From the prior set.
  std::vector<Constraint> halfspaces;
  /// The prior set, if the half-spaces only enclose it.
  std::shared_ptr<const Set> curved_prior;
  Context context;

  static std::shared_ptr<const Premises> of(const Problem& problem, const Context& context);

  std::size_t dimension() const { return prior.size(); }
  std::size_t sample_count() const { return strips.size() / output_count; }
  std::vector<std::size_t> rows_of(const std::vector<std::size_t>& samples) const;
  /// The same with only these samples.
  Premises select(const std::vector<std::size_t>& samples) const;
  /// For use within a parallel task.
  Premises on_one_thread() const;

  /// |θⱼ| for each uncertain regressor.
  Vector levels_at(VectorView point) const;
  /// The point with the chords' values as its levels.
  Probe probe_at(Vector point, const std::vector<Chord>& chords) const;

  /// One side of a row. With a chord for each uncertain regressor it is linear; with none, the
  /// regressors' bounds go into the spread.
  Constraint constraint(std::size_t row, bool upper, const std::vector<Chord>& chords = {}) const;

  /// A section of the θ that satisfy the prior and these rows, or nothing. No other row changes
  /// along its free directions either.
  std::optional<Section> section(const std::vector<std::size_t>& rows) const;

  bool prior_holds_at(VectorView point) const;
  /// Whether every point lies in the prior set itself.
  bool within_prior_set(const Matrix& points) const;
  /// The samples that a point does not explain, in order.
  std::vector<std::size_t> broken_samples(VectorView point) const;
};

/// 0, 1, …, count − 1
std::vector<std::size_t> first_indices(std::size_t count);

/// Sorts and removes repeats.
void make_distinct(std::vector<std::size_t>& indices);

}  // namespace hullfit::solve
