#pragma once

#include <hullfit/sdk/set.hpp>
#include <hullfit/sets/saved.hpp>

/// All θ with Σ |θⱼ − centerⱼ| / radiusⱼ ≤ 1.
class DiamondSet final : public hullfit::Set {
 public:
  DiamondSet(hullfit::Vector center, hullfit::Vector radii)
      : Set("diamond", center.size()), center_(std::move(center)), radii_(std::move(radii)) {
    hullfit::sets::require_rows({center_, radii_}, dimension(), "the centre and the radii");
  }

 protected:
  // The farthest point in any direction is one of the corners, center ± radiusⱼ along axis j.
  double do_support(hullfit::VectorView direction) const override {
    double middle = 0;
    double reach = 0;
    for (std::size_t j = 0; j < dimension(); ++j) {
      middle += direction[j] * center_[j];
      reach = std::max(reach, std::abs(direction[j]) * radii_[j]);
    }
    return middle + reach;
  }

  bool do_contains(hullfit::VectorView point) const override {
    double distance = 0;
    for (std::size_t j = 0; j < dimension(); ++j) {
      distance += std::abs(point[j] - center_[j]) / radii_[j];
    }
    return distance <= 1 + 1e-12;
  }

  hullfit::Value do_save() const override {
    return hullfit::Value::Map{{"center", center_}, {"radii", radii_}};
  }

 private:
  hullfit::Vector center_;
  hullfit::Vector radii_;
};
