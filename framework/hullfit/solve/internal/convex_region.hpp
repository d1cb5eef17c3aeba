#pragma once

#include <hullfit/solve/consistency.hpp>
#include <hullfit/solve/region.hpp>
#include <unordered_set>

#include "corner_cache.hpp"
#include "premises.hpp"
#include "screen.hpp"
#include "shortlist.hpp"

namespace hullfit::solve {

/// The θ within some limits that meet the premises: a polytope whose rows are generated on demand.
///
/// With uncertain regressors, |θⱼ| is replaced by its chord over the enclosure. That is exact where
/// the enclosure fixes the sign, and a relaxation elsewhere.
class ConvexRegion final : public Polytope {
 public:
  /// `enclosure` is known to hold every feasible θ within `limits`. `seeds` are rows to start from.
  ConvexRegion(std::shared_ptr<const Premises> premises, Box limits, Box enclosure,
               const std::vector<std::size_t>& seeds = {});

  const Hull& hull() override;
  bool is_empty() override { return hullfit::is_empty(hull().bounds); }
  double support(VectorView direction) override;
  bool contains(VectorView point) override;

  const Frame& frame() const override { return premises_->frame; }
  std::size_t affine_dimension() override;
  const Facets& facets() override;
  Facets sufficient_facets() override;
  const std::optional<Geometry>& geometry() override;
  bool meets(const std::vector<Halfspace>& halfspaces) override;

  /// Over all the premises' rows, whose regressors must be exact.
  const Minimax& minimax();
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
  /// As `broken_rows`, for those pending. A shortlist spares the pass where it can.
  std::vector<std::size_t> broken_pending_rows(VectorView point, double tolerance) const;
  /// Solves for objectives in the frame's coordinates, resuming from any `solutions` given.
  /// False if the region turns out empty.
  bool optimize(const Matrix& objectives, std::vector<LpSolution>& solutions);

  /// Finds the middle of the region and the rows near it, or else solves the axes' LPs on a sample.
  void find_head_start(std::vector<LpSolution>& solutions);
  /// With many parameters, gives unsolved objectives a basis to start from.
  void guess_bases(const Matrix& objectives, std::vector<LpSolution>& solutions);
  /// Takes up the sides that are likely to cut off a corner `distance` from the middle.
  void take_sides_near(const Surroundings& middle, double distance);

  struct AxisSolutions;
  /// How much of an LP's value is due to the rows' noise bounds, and to their widening.
  struct Contributions {
    double noise = 0;
    double rounding = 0;
  };
  /// The bounds over the rows in the system and those pending.
  Hull bound_axes(std::vector<LpSolution>& solutions);
  /// Takes up rows that bound all but the free axes. False if the region turns out empty.
  bool take_spanning_rows();
  /// The enclosure, narrowed by all the LPs' consequences together. All must be optimal.
  Box joint_box(const AxisSolutions& axes) const;
  /// A box around the region, narrowed by each LP in turn.
  Box proved_bounds(const AxisSolutions& axes, Box box) const;
  Contributions contributions_to(const LpSolution& solution) const;
  /// Fills in `exact` and `rounding_share`.
  void judge_sharpness(const AxisSolutions& axes, Hull& hull) const;

  /// Around the present polytope, which lies in `bounds`; nothing if it is unbounded or empty.
  std::optional<Screen> make_screen(const Box& bounds);
  /// The sides of pending rows that may cut the region and are not in the system, as in `sources_`.
  std::vector<std::size_t> sides_in_play();
  /// Drops the pending rows that miss a screen, and returns the sides of the rest that reach it.
  std::vector<std::size_t> screen_pending();

  Constraint side_of(std::size_t source) const;
  void keep_only(const std::vector<std::size_t>& constraints);
  /// Drops most of a crowded system's redundant constraints, far quicker than `drop_redundant`.
  void thin_out(VectorView middle, double& work);
  /// Moves into the system each pending side that cuts. False if the work ran out.
  bool absorb_pending(VectorView middle, double& work);
  bool drop_redundant(double& work);
  /// A half-space that a constraint implies on the region; nothing if none can be proved. `section`
  /// is that of the rows alone.
  std::optional<Halfspace> halfspace_of(const Constraint& constraint,
                                        const std::optional<Section>& section) const;
  void add_facet(const Constraint& constraint, const std::optional<Section>& section,
                 Facets& facets) const;

  /// The corners of a simplex that spans it, in the frame's coordinates.
  const Matrix& simplex();

  std::shared_ptr<const Premises> premises_;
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
  /// Of the pending rows, around the minimax fit.
  std::optional<Shortlist> shortlist_;
  /// What `screen_pending` returned.
  std::optional<std::vector<std::size_t>> screened_sides_;
  std::size_t queries_ = 0;

  std::optional<Minimax> minimax_;
  std::optional<Hull> hull_;
  std::optional<Facets> facets_;
  /// In use once the facets are complete.
  CornerCache corners_;
  Matrix simplex_;
  bool geometry_tried_ = false;
  std::optional<Geometry> geometry_;
};

}  // namespace hullfit::solve
