#include "rohn.hpp"

#include <array>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>

namespace hullfit::interval {
namespace {

// These steer the search for vertices. Each vertex is then checked by `overshoots`.

/// Radii this close differ only by the rounding added to them, and the largest stands for all.
constexpr double same_radius = 1e-9;
/// Gives a row whose terms are all zero some room to overshoot into.
constexpr double least_radius = 1e-200;
/// Newton's iteration has converged when its step is a few units in the last place.
constexpr double last_step = 1e-15;
/// The share of the margin that entries with the wrong sign may use up between them.
constexpr double forgiven_share = 0.125;
/// The margins tried, in units of a row's rounding. A worse-conditioned system needs a larger one.
constexpr std::array margin_factors{16.0, 1e3, 1e5, 1e7};

Interval range_of(const Vector& values) {
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  return {*least, *most};
}

bool all_about_equal(const Vector& radii) {
  const Interval range = range_of(radii);
  return range.width() <= same_radius * range.upper;
}

/// The system with room for a relative error of `margin` in every term.
SquareSystem inflated(SquareSystem system, double margin) {
  for (std::size_t i = 0; i < system.matrix.size(); ++i) {
    system.matrix_radii[i] += margin * (std::abs(system.matrix[i]) + system.matrix_radii[i]);
  }
  for (std::size_t i = 0; i < system.n; ++i) {
    system.right_radii[i] +=
        margin * (std::abs(system.right[i]) + system.right_radii[i]) + least_radius;
  }
  return system;
}

/// Finds the vertex of each sign vector, by the scalar equation when all bounds are equal.
class VertexFinder {
 public:
  VertexFinder(SquareSystem system, double margin)
      : system_(std::move(system)), n_(system_.n), margin_(margin), inverse_(system_.matrix) {
    determinant_ = solve::invert(inverse_, n_);
    multiply(inverse_, system_.right, nominal_);
    equal_bounds_ = all_about_equal(system_.matrix_radii) && all_about_equal(system_.right_radii);
    epsilon_ = range_of(system_.matrix_radii).upper;
    delta_ = range_of(system_.right_radii).upper;
    for (const double entry : nominal_) orthant_.push_back(entry < 0 ? -1 : 1);
  }

  /// False if the family turns out not to be regular.
  bool find(const Vector& signs, Vector& vertex) {
    if (determinant_ == 0) return false;
    if (!equal_bounds_) return by_sign_accord(signs, vertex);
    multiply(inverse_, signs, work_);
    const std::optional<double> root = solve_scalar_equation(nominal_, work_, epsilon_, delta_);
    if (!root) return false;
    vertex = nominal_;
    solve::add_scaled(vertex, *root, work_);
    return true;
  }

 private:
  /// Solves (A − diag(s)·Δ·diag(z))x = b + s∘δ, with one correction.
  bool solve_in_orthant(const Vector& signs, Vector& x) {
    member_ = system_.matrix;
    target_ = system_.right;
    for (std::size_t i = 0; i < n_; ++i) {
      target_[i] += signs[i] * system_.right_radii[i];
      for (std::size_t j = 0; j < n_; ++j) {
        member_[i * n_ + j] -= signs[i] * system_.matrix_radii[i * n_ + j] * orthant_[j];
      }
    }
    member_inverse_ = member_;
    // Between two members whose determinants differ in sign lies a singular one.
    if (!(solve::invert(member_inverse_, n_) / determinant_ > 0)) return false;
    multiply(member_inverse_, target_, x);
    multiply(member_, x, work_);
    solve::add_scaled(target_, -1, work_);
    multiply(member_inverse_, target_, work_);
    solve::add_scaled(x, 1, work_);
    return true;
  }

  /// Whether xⱼ is on the wrong side of zero by more than the margin forgives.
  bool disagrees(const Vector& x, std::size_t j) const {
    if (x[j] * orthant_[j] >= 0) return false;
    for (std::size_t i = 0; i < n_; ++i) {
      const solve::Wide size = solve::wide_dot(system_.row(system_.matrix, i), x).size +
                               std::abs(system_.right[i]) + system_.right_radii[i];
      if (system_.matrix_radii[i * n_ + j] * std::abs(x[j]) >
          margin_ * forgiven_share / static_cast<double>(n_) * size)
        return true;
    }
    return false;
  }

  // Flipping the first sign that disagrees never meets an orthant twice if the family is regular.
  bool by_sign_accord(const Vector& signs, Vector& x) {
    for (std::size_t step = 0; step <= std::size_t{1} << n_; ++step) {
      if (!solve_in_orthant(signs, x)) return false;
      std::size_t j = 0;
      while (j < n_ && !disagrees(x, j)) ++j;
      if (j == n_) return true;
      orthant_[j] = -orthant_[j];
    }
    return false;
  }

  SquareSystem system_;
  std::size_t n_;
  double margin_;
  Vector inverse_;
  long double determinant_ = 0;
  Vector nominal_;
  bool equal_bounds_ = false;
  double epsilon_ = 0;
  double delta_ = 0;
  Vector orthant_;
  Vector member_;
  Vector member_inverse_;
  Vector target_;
  Vector work_;
};

/// Past this share of a row's radii, the margin for rounding shows in the hull.
constexpr double trifling_overshoot = 1e-4;

/// The largest share by which sᵢ(Ax − b)ᵢ exceeds (Δ|x| + δ)ᵢ, for radii that include this test's
/// own rounding. Nothing if it falls short on some row.
std::optional<double> overshoot(const SquareSystem& system, const Vector& signs, const Vector& x) {
  const std::size_t n = system.n;
  double largest = 0;
  for (std::size_t i = 0; i < n; ++i) {
    double residual = -system.right[i];
    double allowed = system.right_radii[i];
    for (std::size_t j = 0; j < n; ++j) {
      residual += system.matrix[i * n + j] * x[j];
      allowed += system.matrix_radii[i * n + j] * std::abs(x[j]);
    }
    if (!(signs[i] * residual >= allowed && allowed < infinity)) return std::nullopt;
    if (signs[i] * residual > allowed)
      largest = std::max(largest, signs[i] * residual / allowed - 1);
  }
  return largest;
}

}  // namespace

std::optional<double> solve_scalar_equation(VectorView nominal, VectorView slope, double epsilon,
                                            double delta) {
  double steepest = 0;
  for (const double entry : slope) steepest += std::abs(entry);
  if (!(epsilon * steepest < 1)) return std::nullopt;
  // The right side is convex with at most n kinks, so the iterates rise to the root in n + 1 steps.
  double tau = 0;
  for (std::size_t step = 0; step <= nominal.size() + 1; ++step) {
    double length = 0;
    double derivative = 0;
    for (std::size_t j = 0; j < nominal.size(); ++j) {
      const double entry = nominal[j] + tau * slope[j];
      length += std::abs(entry);
      derivative += std::copysign(1.0, entry) * slope[j];
    }
    const double change = (epsilon * length + delta - tau) / (1 - epsilon * derivative);
    tau += change;
    if (change <= last_step * tau) break;
  }
  return tau;
}

std::optional<BlockBounds> rohn_hull(const SquareSystem& system, const Context& context) {
  const std::size_t n = system.n;
  // That of the two sums which `overshoot` compares.
  const double rounding = 2 * solve::double_error(n);
  const SquareSystem to_beat = inflated(system, rounding);
  for (const double factor : margin_factors) {
    const double margin = factor * rounding;
    VertexFinder finder(inflated(inflated(system, margin), rounding), margin);
    Box box(n, empty_interval);
    bool is_exact = true;
    Vector signs(n, 1);
    Vector vertex(n);
    std::size_t step = 0;
    for (; step < std::size_t{1} << n; ++step) {
      if (step % 1024 == 1023) context.check_cancelled();
      if (step > 0) signs[static_cast<std::size_t>(std::countr_zero(step))] *= -1;
      if (!finder.find(signs, vertex)) return std::nullopt;
      const std::optional<double> share = overshoot(to_beat, signs, vertex);
      if (!share) break;
      is_exact = is_exact && *share <= trifling_overshoot;
      for (std::size_t j = 0; j < n; ++j) box[j] = hull(box[j], {vertex[j], vertex[j]});
    }
    if (step == std::size_t{1} << n) return BlockBounds{std::move(box), is_exact};
  }
  return std::nullopt;
}

}  // namespace hullfit::interval
