#pragma once

#include <hullfit/sdk/set.hpp>

namespace hullfit::sets {

/// An interval for each parameter. Sides may be infinite, single points or empty. All is O(n).
class BoxSet final : public Set {
 public:
  explicit BoxSet(Box box);

 protected:
  double do_support(VectorView direction) const override;
  bool do_contains(VectorView point) const override;
  Value do_save() const override;
  Box do_bounds() const override;
  Polyhedron do_polyhedron() const override;
  std::optional<double> do_volume() const override;

 private:
  Box box_;
};

}  // namespace hullfit::sets
