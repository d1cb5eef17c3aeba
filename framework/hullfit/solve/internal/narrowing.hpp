#pragma once

#include "sample_program.hpp"

namespace hullfit::solve {

/// With more rows than this that can cut the set, it is too large to save and to query.
inline constexpr std::size_t most_essential_rows = 20'000;

/// What is proved so far of the θ that satisfy all but q samples, and the smaller problem that this
/// leaves: without the samples that are surely outliers, or surely not.
class Narrowing {
 public:
  Narrowing(Premises premises, std::size_t outliers);

  /// The samples that are left, each one's number among all, and how many may still be outliers.
  const Premises& rest() const { return rest_; }
  const SampleList& numbers() const { return numbers_; }
  std::size_t outliers() const { return outliers_; }
  /// By their numbers among all.
  const SampleList& sure_outliers() const { return sure_outliers_; }

  const Box& enclosure() const { return scope_.enclosure; }
  bool is_refuted() const { return is_empty(scope_.enclosure); }
  /// The scope within some limits, with its chords; nothing if an uncertain parameter has no end.
  std::optional<Scope> scope_within(const Box& limits) const;
  std::shared_ptr<Polytope> polytope_of_cuts() const;
  /// A robust fit; empty if none was found.
  const Vector& center();

  /// Along the frame's coordinates, in which the set is about round.
  Matrix whitened_directions() const;
  /// Along some rows' regressors, where bands will be asked for.
  Matrix row_directions() const;

  /// These take in what the caller has proved. `side` counts among `axis_directions`.
  void take_bound(std::size_t side, double bound);
  void take_cut(const Vector& direction, double bound);
  void refute() { scope_.enclosure.assign(dimension(), empty_interval); }

  /// Rounds of peeling, once. Each gains from the last: its cuts take the place of samples in the
  /// groups, its chords are closer, and each sure outlier leaves one fewer to allow for.
  void narrow();
  bool is_narrowed() const { return is_narrowed_; }
  /// One round along other directions.
  void cut_along(const Matrix& directions);
  /// Of a long record, the samples that hold all over the enclosure need not be looked at again.
  void drop_idle_samples();

 private:
  std::size_t dimension() const { return rest_.dimension(); }
  Matrix both_ways(const Matrix& normals) const;
  /// The proved bound along each direction, of which the finite ones become cuts.
  Vector cut_by_peeling(const Matrix& directions, double aim);
  /// A sample that no point within the cuts explains is an outlier for every point of the set.
  void remove_sure_outliers();
  void keep_only(SampleList samples);

  Premises rest_;
  SampleList numbers_;
  std::size_t outliers_;
  SampleList sure_outliers_;
  /// Without chords.
  Scope scope_;
  bool is_narrowed_ = false;
  std::optional<Vector> center_;
};

}  // namespace hullfit::solve
