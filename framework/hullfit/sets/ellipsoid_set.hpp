#pragma once

#include <hullfit/sdk/set.hpp>
#include <hullfit/solve/frame.hpp>
#include <memory>

namespace hullfit::sets {

/// The points of a frame whose first `rank` coordinates have norm at most `radius`. With free axes
/// it is an unbounded cylinder. Its support is finite only exactly across them. Support and
/// membership are O(n²).
class EllipsoidSet final : public Set {
 public:
  /// A radius of at most `rounding_radius` is that of a single point.
  EllipsoidSet(solve::Frame frame, double radius, double rounding_radius = 0);

  static std::shared_ptr<const EllipsoidSet> load(const Value& saved);

  const void* extension(std::string_view name) const override;

 protected:
  double do_support(VectorView direction) const override;
  bool do_contains(VectorView point) const override;
  Value do_save() const override;
  Shape do_shape() const override;
  Polyhedron do_polyhedron() const override;
  std::optional<double> do_volume() const override;

 private:
  solve::Frame frame_;
  Matrix free_axes_;
  double radius_;
  double rounding_radius_;
  /// Row k gives coordinate k of θ − origin.
  Matrix coordinates_;
};

}  // namespace hullfit::sets
