#pragma once

#include <hullfit/sdk/estimator.hpp>
#include <hullfit/solve/band.hpp>

namespace hullfit::zonotope {

/// y(k) = X(k)(θc + M·diag(λ)·v) + Z·diag(δ)·w with |v|, |w| ≤ 1, as constraints on θc and
/// α = (λ, δ): for each facet normal r of the zonotope of T(k) = [X(k)M, Z],
/// |r·(y − X·θc)| ≤ |r·T|·α.
class CoupledModel {
 public:
  CoupledModel(const Problem& problem, const Options& options);

  /// The columns of M and of Z.
  const Matrix& directions() const { return directions_; }
  const Matrix& noise_directions() const { return noise_directions_; }

  /// Why the facets are too many, and what to use instead; or nothing.
  std::optional<std::string> refusal() const;

  struct Built {
    /// The strips and the criterion; limits and priors are left to the caller.
    solve::BandProblem band;
    /// Where each sample's strips end.
    std::vector<std::size_t> sample_ends;
  };
  Built build(const Context& context) const;

  /// Each sample's part of the vertex criterion at α.
  Vector sample_criteria(VectorView alpha, const Context& context) const;

 private:
  /// What depends only on X(k).
  struct Shape {
    Vector regressors;
    Matrix generators;
    Matrix normals;
    Matrix criterion;
  };
  /// Does nothing if X is that of the shape already.
  void update(Shape& shape, std::size_t sample) const;
  double normal_count() const;

  Problem problem_;
  Matrix directions_;
  Matrix noise_directions_;
  bool coupled_;
  bool quadratic_;
  double min_determinant_;
};

}  // namespace hullfit::zonotope
