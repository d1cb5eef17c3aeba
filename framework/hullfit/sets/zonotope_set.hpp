#pragma once

#include <hullfit/sdk/set.hpp>
#include <memory>

namespace hullfit::sets {

struct Zonotope {
  Vector center;
  /// p generators of n numbers, one after another.
  Vector generators;
  /// Directions in which it is unbounded. Its support is finite only exactly across them.
  Matrix free_axes;
  /// How many of the last generators only cover rounding, and so do not count towards its shape.
  std::size_t rounding_generators = 0;
};

/// center + Σ vᵢ·generatorᵢ for all |vᵢ| ≤ 1; its corners are never listed.
///
/// Support is O(p·n), membership a few LPs, and the volume a sum over all choices of n generators,
/// given only while those are few. Past 20,000 generators, what is saved is an enclosing
/// parallelotope within the exact bounds, marked `complete: false`.
class ZonotopeSet : public Set {
 public:
  explicit ZonotopeSet(Zonotope zonotope);

  static std::shared_ptr<const ZonotopeSet> load(const Value& saved);

  const Zonotope& zonotope() const { return zonotope_; }
  std::size_t generator_count() const { return zonotope_.generators.size() / dimension(); }
  VectorView generator(std::size_t index) const;

  const void* extension(std::string_view name) const override;

 protected:
  ZonotopeSet(std::string type, Zonotope zonotope);

  double do_support(VectorView direction) const override;
  bool do_contains(VectorView point) const override;
  Value do_save() const override;
  Box do_bounds() const override;
  Shape do_shape() const override;
  Polyhedron do_polyhedron() const override;
  std::optional<double> do_volume() const override;
  bool do_explains(const Sample& sample) const override;

 private:
  Zonotope zonotope_;
  /// Upper bounds on Σ|generator|, entry by entry.
  Vector half_widths_;
};

/// The distinct facet normals of the zonotope of these generators in m dimensions, as unit vectors
/// in one sign each. They describe it whatever the generators' lengths, zero included. Each is
/// orthogonal to m − 1 generators, so the cost grows as C(p, m − 1).
Matrix facet_normals(const Matrix& generators, std::size_t m);

}  // namespace hullfit::sets
