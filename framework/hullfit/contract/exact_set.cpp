#include <hullfit/contract/exact_set.hpp>
#include <hullfit/solve/arithmetic.hpp>

#include "internal/feasibility.hpp"
#include "internal/polyhedron.hpp"

namespace hullfit::contract {

struct ExactSet::Numbers {
  std::vector<Generators> pieces;
};

namespace {

constexpr double most_pieces = 5000;
/// A corner's doubles give its height to far better than this share of the terms.
constexpr double height_rounding = 1e-13;

Rationals exact_unit(std::size_t size, std::size_t index, int sign) {
  return rationals_of(solve::unit_vector(size, index, sign));
}

Matrix doubles_of(const std::vector<Rationals>& rows) {
  Matrix doubles;
  for (const Rationals& row : rows) {
    std::ranges::transform(row, std::back_inserter(doubles.emplace_back()), &Rational::get_d);
  }
  return doubles;
}

/// One polyhedron for each pattern of signs, if the regressors are uncertain, and for each choice
/// of samples to leave out.
class PolyhedralPieces {
 public:
  explicit PolyhedralPieces(const Problem& problem)
      : problem_(problem), n_(problem.parameter_count()) {
    ExactPolyhedron allowed(n_);
    for (const Halfspace& side : solve::box_sides(problem.prior()))
      allowed.cut(rationals_of(side.normal), side.offset);
    for (const Constraint& constraint : problem.constraints()) {
      const auto [normal, offset] = *exact_side_of(constraint);
      if (constraint.is_equality) {
        allowed.cut_to_strip(rationals_of(normal), offset, 0);
      } else {
        allowed.cut(rationals_of(normal), offset);
      }
    }
    const std::size_t signed_count = problem.regressor_bounds().size();
    for (negatives_ = 0; negatives_ < std::size_t{1} << signed_count; ++negatives_) {
      ExactPolyhedron orthant = allowed;
      for (std::size_t j = 0; j < signed_count; ++j) orthant.cut(exact_unit(n_, j, -sign_of(j)), 0);
      add(std::move(orthant), 0, problem.outlier_count());
    }
  }

  std::vector<Generators> pieces;

 private:
  int sign_of(std::size_t j) const { return (negatives_ >> j & 1) != 0 ? -1 : 1; }

  /// Within the orthant, |y − x·θ| ≤ ε + Δ·|θ| is two half-spaces.
  bool cut(ExactPolyhedron& piece, std::size_t sample) const {
    const std::size_t m = problem_.output_count();
    bool has_cut = false;
    for (std::size_t row = sample * m; row < (sample + 1) * m; ++row) {
      for (const int side : {1, -1}) {
        Rationals normal = rationals_of(solve::scaled(problem_.regressor_row(row), side));
        for (std::size_t j = 0; j < problem_.regressor_bounds().size(); ++j)
          normal[j] -= sign_of(j) * problem_.regressor_bounds()[j][row];
        has_cut |=
            piece.cut(normal, Rational(side * problem_.outputs()[row]) + row_bound(problem_, row));
      }
    }
    return has_cut;
  }

  void add(ExactPolyhedron piece, std::size_t first, std::size_t outliers) {
    for (std::size_t sample = first; sample < problem_.sample_count(); ++sample) {
      std::optional<ExactPolyhedron> without;
      if (outliers > 0) without = piece;
      if (cut(piece, sample) && without) add(std::move(*without), sample + 1, outliers - 1);
      if (piece.is_empty()) return;
    }
    pieces.push_back(piece.generators());
  }

  const Problem& problem_;
  std::size_t n_;
  std::size_t negatives_ = 0;
};

Generators solutions_of(const std::vector<Rationals>& matrix, const Rationals& right) {
  ExactPolyhedron solutions(right.size());
  for (std::size_t j = 0; j < right.size(); ++j) solutions.cut_to_strip(matrix[j], right[j], 0);
  return solutions.generators();
}

/// With G = XᵀX and G·c = Xᵀy, the set is (θ − c)ᵀG(θ − c) ≤ E² − ‖y − X·c‖². Along d it reaches
/// farthest at c + s·v, where G·v = d and s²·(d·v) is that right side.
std::vector<Generators> ellipsoid_points(const Problem& problem, const Matrix& directions) {
  const std::size_t n = problem.parameter_count();
  std::vector<Rationals> gram(n, Rationals(n));
  Rationals moments(n);
  Rational room = Rational(*problem.energy_bound()) * *problem.energy_bound();
  for (std::size_t row = 0; row < problem.row_count(); ++row) {
    const Rationals x = rationals_of(problem.regressor_row(row));
    const Rational y = problem.outputs()[row];
    room -= y * y;
    for (std::size_t j = 0; j < n; ++j) {
      moments[j] += x[j] * y;
      for (std::size_t k = 0; k < n; ++k) gram[j][k] += x[j] * x[k];
    }
  }
  Generators found = solutions_of(gram, moments);
  const Rationals center = found.corners.front();
  room += dot(moments, center);
  if (room < 0) return {};
  for (const Vector& direction : directions) {
    const Generators steps = solutions_of(gram, rationals_of(direction));
    if (steps.corners.empty()) continue;
    const Rationals& step = steps.corners.front();
    const Rational curvature = dot(rationals_of(direction), step);
    if (curvature == 0) continue;
    const double length = std::max(0.0, next_down(std::sqrt(Rational(room / curvature).get_d())));
    Rationals& end = found.corners.emplace_back(center);
    for (std::size_t j = 0; j < n; ++j) end[j] += length * step[j];
  }
  return {found};
}

}  // namespace

ExactSet::ExactSet(Numbers numbers)
    : numbers_(std::make_shared<const Numbers>(std::move(numbers))) {
  for (const auto& [corners, rays] : numbers_->pieces)
    pieces_.push_back({doubles_of(corners), doubles_of(rays)});
}

ExactSet::ExactSet(const Matrix& points)
    : ExactSet([&] {
        Numbers numbers;
        for (const Vector& point : points) numbers.pieces.push_back({{rationals_of(point)}});
        return numbers;
      }()) {}

std::optional<ExactSet> ExactSet::of(const Problem& problem, const Matrix& directions) {
  if (problem.nonlinear() || problem.output_error()) return std::nullopt;
  if (problem.energy_bound()) {
    const bool is_alone = !problem.noise_bound() && problem.regressor_bounds().empty() &&
                          problem.outlier_count() == 0 && problem.constraints().empty() &&
                          solve::box_sides(problem.prior()).empty();
    if (!is_alone) return std::nullopt;
    return ExactSet(Numbers{ellipsoid_points(problem, directions)});
  }
  const double pieces =
      std::ldexp(solve::combination_count(problem.sample_count(), problem.outlier_count()),
                 static_cast<int>(problem.regressor_bounds().size()));
  const auto is_exact = [](const Constraint& each) { return exact_side_of(each).has_value(); };
  if (pieces > most_pieces || !std::ranges::all_of(problem.constraints(), is_exact))
    return std::nullopt;
  return ExactSet(Numbers{PolyhedralPieces(problem).pieces});
}

double ExactSet::support(VectorView direction) const {
  const Rationals exact = rationals_of(direction);
  solve::Wide reached = std::numeric_limits<solve::Wide>::lowest();
  for (const Piece& piece : pieces_) {
    for (const Vector& corner : piece.corners) {
      const solve::WideSum height = solve::wide_dot(direction, corner);
      reached = std::max(reached, height.value - height_rounding * height.size);
    }
  }
  double farthest = -infinity;
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    const auto& [corners, rays] = numbers_->pieces[i];
    if (std::ranges::any_of(rays, [&](const Rationals& ray) { return dot(exact, ray) > 0; }))
      return infinity;
    for (std::size_t k = 0; k < corners.size(); ++k) {
      const solve::WideSum about = solve::wide_dot(direction, pieces_[i].corners[k]);
      if (about.value + height_rounding * about.size < reached) continue;
      const Rational height = dot(exact, corners[k]);
      const double near = height.get_d();
      farthest = std::max(farthest, near >= height ? near : next_up(near));
    }
  }
  return farthest;
}

Interval ExactSet::range(VectorView direction) const {
  return {-support(solve::scaled(direction, -1)), support(direction)};
}

}  // namespace hullfit::contract
