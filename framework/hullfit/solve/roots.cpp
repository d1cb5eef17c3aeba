#include <Eigen/Eigenvalues>
#include <hullfit/solve/roots.hpp>

namespace hullfit::solve {

std::vector<std::complex<double>> roots_of(VectorView coefficients) {
  const auto n = static_cast<Eigen::Index>(coefficients.size());
  if (n == 0) return {};
  Eigen::MatrixXd companion = Eigen::MatrixXd::Zero(n, n);
  companion.row(0) = -Eigen::Map<const Eigen::RowVectorXd>(coefficients.data(), n);
  for (Eigen::Index i = 1; i < n; ++i) companion(i, i - 1) = 1;
  if (!companion.allFinite()) return {};
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(companion, false);
  if (solver.info() != Eigen::Success) return {};
  return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

}  // namespace hullfit::solve
