#pragma once

#include <hullfit/sets/zonotope_set.hpp>

namespace hullfit::sets {

/// A zonotope in which the parameters move, with the zonotope of the noise that goes with it.
///
/// A sample is explained if its outputs lie in X·(the parameters' zonotope) + (the noise's).
class VaryingSet final : public ZonotopeSet {
 public:
  /// Each noise generator has an entry for each output; with none, the stated noise bound applies.
  /// Unless `coupled`, each output is judged alone.
  VaryingSet(const Vector& center, const Matrix& generators, Matrix noise_generators, bool coupled);

  static std::shared_ptr<const VaryingSet> load(const Value& saved);

 protected:
  Value do_save() const override;
  Vector do_estimated_noise() const override;
  bool do_explains(const Sample& sample) const override;

 private:
  Matrix noise_generators_;
  bool coupled_;
};

/// X·direction for an m × n matrix X stored row after row. What is only rounding becomes zero.
Vector image_of(VectorView regressors, VectorView direction);

}  // namespace hullfit::sets
