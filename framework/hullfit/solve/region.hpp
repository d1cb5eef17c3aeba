#pragma once

// The parameter vectors that satisfy a problem's bounds, explored on demand. A region caches what
// it learns, so use one from one thread at a time. Rows are widened by the problem's `Rounding`.

#include <cstddef>
#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/problem.hpp>
#include <hullfit/solve/frame.hpp>
#include <memory>
#include <optional>
#include <vector>

namespace hullfit::solve {

struct Hull {
  /// Empty if the region is.
  Box bounds;
  /// The bounds, or the emptiness, are proved in spite of rounding. Always so for the regions made
  /// here: an end that cannot be proved is infinite.
  bool certified = false;
  /// The bounds are attained, up to rounding.
  bool exact = false;
  /// Points of the region at which bounds are attained.
  Matrix points;
  /// The rows that decided the bounds, in order.
  std::vector<std::size_t> rows;
  /// The share of an interval's width that may be due to rounding alone, where that is more than
  /// a trifle; otherwise 0. Infinite if an end is infinite only for want of a proof.
  double rounding_share = 0;
};

class Region {
 public:
  virtual ~Region() = default;

  virtual const Hull& hull() = 0;
  /// Often quicker than `hull`. False where that could not be decided.
  virtual bool is_empty() = 0;
  /// A proved upper bound on direction·θ.
  virtual double support(VectorView direction) = 0;
  virtual bool contains(VectorView point) = 0;
};

/// All θ with normal·θ ≤ offset + spread·|θ|: a half-space whose normal is known only up to
/// rounding.
struct RoundedHalfspace {
  Halfspace nominal;
  Vector spread;
};

/// The name of a `Set::extension`: a `const std::vector<RoundedHalfspace>*` that holds on the set
/// besides its `polyhedron`.
inline constexpr std::string_view rounded_facets_extension = "rounded-facets";

struct Facets {
  std::vector<Halfspace> halfspaces;
  /// The rows that they come from, in order.
  std::vector<std::size_t> rows;
  /// No row that cuts the region is left out. False only past the work limit.
  bool complete = false;
  /// None could be left out. False if that was not looked into.
  bool irredundant = false;
  /// Those of an unbounded region whose rounding no half-space can take up.
  std::vector<RoundedHalfspace> rounded;
};

struct Geometry {
  Matrix vertices;
  double volume = 0;
};

/// Vertices and volume are worked out up to this many parameters.
inline constexpr std::size_t most_geometry_parameters = 6;

class Polytope : public Region {
 public:
  virtual const Frame& frame() const = 0;
  /// 0 for a point, n for a solid. Only for a bounded polytope that is not empty.
  virtual std::size_t affine_dimension() = 0;
  /// One LP for each row that screening leaves, up to a few seconds' work.
  virtual const Facets& facets() = 0;
  /// The same, but it keeps redundant half-spaces where weeding them out would take long.
  virtual Facets sufficient_facets() { return facets(); }
  /// Nothing if it is empty or unbounded, or has too many parameters or facets.
  virtual const std::optional<Geometry>& geometry() = 0;
  /// False only if no point of it lies in all the half-spaces.
  virtual bool meets(const std::vector<Halfspace>& halfspaces) = 0;
};

/// A region that need not be convex.
class PolytopeUnion : public Region {
 public:
  /// Polytopes that together cover it, or none if they are too many to list.
  virtual std::vector<std::shared_ptr<Polytope>> pieces() = 0;
  /// Samples that no point of it explains, in order.
  virtual std::vector<std::size_t> unexplained_samples() = 0;
  /// The rows that shape it. Only `rows` and `complete` are filled in.
  virtual Facets essential_rows() = 0;
  /// Points that are proved to lie in it, each far along an axis. The true hull lies between theirs
  /// and `hull`, so they tell how good an outer bound is.
  virtual Matrix attained_points() { return {}; }
  /// A polytope around it with the same hull, if it is too slow to query itself; otherwise null.
  virtual std::shared_ptr<Polytope> stand_in() { return nullptr; }
};

/// The feasible set of a problem with a noise bound, exact regressors and no outliers.
std::shared_ptr<Polytope> make_polytope(const Problem& problem, const Context& context = {});

/// The part of a box within some half-spaces. Give a frame if they are badly scaled.
std::shared_ptr<Polytope> make_polytope(std::vector<Halfspace> halfspaces, const Box& bounds,
                                        std::optional<Frame> frame = {});
std::shared_ptr<Polytope> make_polytope(std::vector<Halfspace> halfspaces, const Box& bounds,
                                        std::optional<Frame> frame,
                                        const std::vector<RoundedHalfspace>& rounded);

inline constexpr std::size_t default_orthant_budget = 2'000;
inline constexpr std::size_t default_outlier_budget = 20'000;

/// The feasible set of a problem with uncertain regressors (Oettli and Prager), outliers or
/// both. `budget` limits the sign patterns tried, or with outliers the LPs for each bound; past it,
/// answers are outer bounds.
std::shared_ptr<PolytopeUnion> make_union(const Problem& problem,
                                          std::optional<std::size_t> budget = {},
                                          const Context& context = {});

}  // namespace hullfit::solve
