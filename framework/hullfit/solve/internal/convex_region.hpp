#pragma once

#include <hullfit/solve/region.hpp>
#include <unordered_set>

#include "corner_cache.hpp"
#include "evidence.hpp"
#include "screen.hpp"

namespace hullfit::solve {

/// The evidence within some limits, as a polytope whose rows are generated as they are needed.
///
/// With uncertain regressors, |θⱼ| is replaced by its chord over the enclosure. That is exact where
/// the enclosure fixes the sign, and a relaxation elsewhere.
class ConvexRegion final : public Polytope {
 public:
  /// `enclosure` is known to hold every feasible θ within `limits`. `seeds` are rows to start from.
  ConvexRegion(std::shared_ptr<const Evidence> evidence, Box limits, Box enclosure,
               const std::vector<std::size_t>& seeds = {});

  const Hull& hull() override;
  bool is_empty() override { return hullfit::is_empty(hull().bounds); }
  double support(VectorView direction) override;
  bool contains(VectorView point) override;

  const Frame& frame() const override { return evidence_->frame; }
  std::size_t affine_dimension() override;
  const Facets& facets() override;
  const std::optional<Geometry>& geometry() override;
  bool meets(const std::vector<Halfspace>& halfspaces) override;

  /// Finds the facets with only a share of the usual work limit.
  const Facets& facets(double share);
  /// From now on only these rows count, which leaves an outer bound.
  void restrict_to(std::vector<std::size_t> rows);
  /// The rows taken up so far.
  std::vector<std::size_t> working_rows() const;

 private:
  static constexpr std::size_t not_a_row = SIZE_MAX;

  bool add_side(std::size_t row, bool upper);
  Probe probe_at(Vector parameters) const;
  std::size_t pending_row(std::size_t index) const;
  /// Solves for objectives in the frame's coordinates, resuming from any `solutions` given.
  /// False if the region turns out empty.
  bool optimize(const Matrix& objectives, std::vector<LpSolution>& solutions);
  bool confirm_empty(const LpSolution& solution);
  /// Whether an unbounded region runs off along a part of the direction too small for its LP to
  /// see.
  bool escapes_unseen(VectorView direction, const Vector& objective);
  /// The bounds over the rows in the system and those pending.
  Hull bound_axes(std::vector<LpSolution>& solutions);
  double bound_from(const LpSolution& solution, VectorView direction, const Box& box) const;

  /// Around the present polytope, which lies in `bounds`; nothing if it is unbounded or empty.
  std::optional<Screen> make_screen(const Box& bounds);
  void start_from_sample(std::vector<LpSolution>& solutions);
  /// Moves into the system each pending row that cuts. False if the work ran out.
  bool absorb_pending(double& work);
  bool drop_redundant(double& work);
  double cost(const LpSolution& solution) const;

  /// The corners of a simplex that spans it, in the frame's coordinates.
  const Matrix& simplex();

  std::shared_ptr<const Evidence> evidence_;
  Box limits_;
  Box enclosure_;
  std::vector<Chord> chords_;
  ConstraintSystem system_;
  /// For each constraint, 2·row + (0 if upper), or `not_a_row`.
  std::vector<std::size_t> sources_;
  std::unordered_set<std::size_t> present_;
  /// Rows that may still cut, and their numbers unless they are all the rows.
  Strips pending_;
  std::vector<std::size_t> pending_rows_;
  std::size_t queries_ = 0;
  bool emptiness_proved_ = false;

  std::optional<Hull> hull_;
  std::optional<Facets> facets_;
  /// In use once the facets are complete.
  CornerCache corners_;
  Matrix simplex_;
  bool geometry_tried_ = false;
  std::optional<Geometry> geometry_;
};

}  // namespace hullfit::solve
