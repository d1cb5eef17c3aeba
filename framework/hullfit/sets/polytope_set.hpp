#pragma once

#include <hullfit/sdk/set.hpp>
#include <hullfit/solve/region.hpp>
#include <memory>

namespace hullfit::sets {

/// An intersection of half-spaces, which may be empty, flat or unbounded.
///
/// Support is one small LP. Facets, vertices and volume are worked out only when saving or `volume`
/// asks for them.
class PolytopeSet final : public Set {
 public:
  explicit PolytopeSet(std::shared_ptr<solve::Polytope> polytope);
  /// One that stands in for a smaller set, and so saves as `complete: false`.
  static std::shared_ptr<const PolytopeSet> standing_in(std::shared_ptr<solve::Polytope> polytope);
  /// The part of a box, which may be infinite, within the half-spaces.
  PolytopeSet(std::vector<Halfspace> halfspaces, const Box& box);

  static std::shared_ptr<const PolytopeSet> load(const Value& saved);

  const void* extension(std::string_view name) const override;

 protected:
  double do_support(VectorView direction) const override;
  bool do_contains(VectorView point) const override;
  Value do_save() const override;
  Box do_bounds() const override;
  Shape do_shape() const override;
  Polyhedron do_polyhedron() const override;
  std::optional<double> do_volume() const override;
  bool do_explains(const Sample& sample) const override;

 private:
  std::shared_ptr<solve::Polytope> polytope_;
  Matrix free_axes_;
  bool stands_in_ = false;
  /// Saved facets are widened for rounding, so they cannot show that the set was flat.
  std::optional<std::size_t> saved_dimension_;
};

/// Whether one of these parameter vectors explains a sample. Trying known points spares most LPs.
bool any_explains(const Matrix& points, const Sample& sample);

/// The shape of a bounded convex set of the given dimension in a space of n.
Shape shape_of_dimension(std::size_t dimension, std::size_t n);

}  // namespace hullfit::sets
