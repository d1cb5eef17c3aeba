#include "reference.hpp"

#include <array>

#include <hullfit/solve/arithmetic.hpp>
#include <numeric>
#include <random>

#include "feasibility.hpp"

namespace hullfit::contract {
namespace {

constexpr int slanted_directions = 8;
constexpr std::size_t most_corners = 12;
/// A corner is seldom a double, so it is moved inward by the least of these shares that fits…
constexpr std::array least_moves{0.0, 0x1p-44, 0x1p-30, 0x1p-8, 0.5};
/// …and also by this one, which leaves it inside by more than any rounding.
constexpr double clear_move = 0x1p-14;
constexpr double along_ray = 0x1p20;

constexpr int scouting_steps = 60;
constexpr int steps_per_direction = 40;
/// Short numbers keep an output-error model's exact simulation quick.
constexpr int explored_bits = 24;

/// An ordinary problem's numbers, and the parameters that give outputs of 1, are within this factor
/// of 1.
constexpr double ordinary_scale = 1e5;

Matrix directions_for(std::size_t n) {
  std::mt19937 random(2);
  Matrix directions;
  for (std::size_t j = 0; j < 2 * n; ++j)
    directions.push_back(solve::unit_vector(n, j / 2, j % 2 == 0 ? 1 : -1));
  for (int i = 0; i < slanted_directions; ++i) {
    for (double& entry : directions.emplace_back(n))
      entry = static_cast<double>(random() % 17) / 8 - 1;
  }
  return directions;
}

Vector between(Vector from, const Vector& to, double share) {
  for (std::size_t j = 0; j < from.size(); ++j) from[j] += share * (to[j] - from[j]);
  return from;
}

Matrix points_of(const ExactSet& exact, const Problem& problem) {
  Matrix points;
  const auto take = [&](Vector point) {
    if (!is_feasible(problem, point)) return false;
    if (std::ranges::find(points, point) == points.end()) points.push_back(std::move(point));
    return true;
  };
  std::size_t count = 0;
  for (const ExactSet::Piece& piece : exact.pieces()) count += piece.corners.size();
  const std::size_t stride = count / most_corners + 1;
  std::size_t seen = 0;
  for (const auto& [corners, rays] : exact.pieces()) {
    Vector middle(problem.parameter_count());
    for (const Vector& corner : corners)
      solve::add_scaled(middle, 1 / static_cast<double>(corners.size()), corner);
    for (const Vector& ray : rays) solve::add_scaled(middle, 1, ray);
    for (const Vector& corner : corners) {
      if (seen++ % stride != 0) continue;
      for (const double share : least_moves) {
        if (take(between(corner, middle, share))) break;
      }
      take(between(corner, middle, clear_move));
      if (rays.empty()) continue;
      Vector far = middle;
      solve::add_scaled(far, along_ray, rays[seen % rays.size()]);
      take(std::move(far));
    }
  }
  return points;
}

/// Climbs along each direction by steps that are differences of points found so far, since those
/// have the shape of the set.
Matrix explore(const Problem& problem, const Vector& truth, const Matrix& directions) {
  Matrix found;
  // A model's symmetries often give other pieces.
  for (std::size_t negated = 0; !truth.empty() && negated < std::size_t{1} << truth.size();
       ++negated) {
    Vector image = truth;
    for (std::size_t j = 0; j < image.size(); ++j) image[j] *= (negated >> j & 1) != 0 ? -1 : 1;
    if (is_feasible(problem, image)) found.push_back(std::move(image));
  }
  Matrix chosen = found;
  if (found.empty()) return chosen;
  std::mt19937 random(4);
  const auto take = [&](Vector point) {
    for (double& entry : point)
      entry = std::ldexp(std::round(std::ldexp(entry, explored_bits)), -explored_bits);
    if (!is_feasible(problem, point)) return false;
    found.push_back(std::move(point));
    return true;
  };
  const auto any = [&]() -> const Vector& { return found[random() % found.size()]; };
  for (int step = 0; step < scouting_steps; ++step) {
    Vector point = any();
    for (double& entry : point)
      entry += std::ldexp(static_cast<double>(random() % 201) / 100 - 1, -(step % 10));
    take(std::move(point));
  }
  for (const Vector& direction : directions) {
    const auto height = [&](const Vector& point) { return solve::dot(direction, point); };
    double length = 1;
    for (int step = 0; step < steps_per_direction; ++step) {
      Vector move = any();
      solve::add_scaled(move, -1, any());
      Vector point = std::ranges::max(found, {}, height);
      solve::add_scaled(point, height(move) < 0 ? -length : length, move);
      length = take(std::move(point)) ? std::min(2 * length, 1.0) : length * 0.75;
    }
    chosen.push_back(std::ranges::max(found, {}, height));
    take(between(chosen.back(), chosen.front(), clear_move));
    chosen.push_back(found.back());
  }
  return chosen;
}

bool is_hard(const Problem& problem) {
  const auto is_odd = [](double size) {
    return size > ordinary_scale || (size > 0 && size < 1 / ordinary_scale);
  };
  for (std::size_t row = 0; row < problem.row_count(); ++row) {
    if (is_odd(row_bound(problem, row)) || std::abs(problem.outputs()[row]) > ordinary_scale)
      return true;
  }
  if (problem.nonlinear()) return false;
  const std::size_t n = problem.parameter_count();
  Problem unit(problem.parameter_names(), problem.regressors(),
               Column::constant(0, problem.row_count()));
  const std::size_t telling_rows = std::min(problem.row_count(), 4 * n);
  const ExactSet shape = *ExactSet::of(unit.set_noise_bound(1.0).slice(0, telling_rows));
  for (std::size_t j = 0; j < n; ++j) {
    double reach = 0;
    for (const Vector& corner : shape.pieces().front().corners)
      reach = std::max(reach, std::abs(corner[j]));
    if (is_odd(reach)) return true;
  }
  return false;
}

/// The estimator answers for the decimals as typed, which may be dependent where the doubles are
/// not.
bool is_dependent_only_as_typed(const Problem& problem, const ExactSet& exact) {
  const auto has_rays = [](const ExactSet::Piece& piece) { return !piece.rays.empty(); };
  if (!problem.null_direction_finder() || std::ranges::any_of(exact.pieces(), has_rays))
    return false;
  std::vector<std::size_t> all(problem.parameter_count());
  std::iota(all.begin(), all.end(), 0);
  return !problem.null_direction_finder()(problem, all, {}).empty();
}

}  // namespace

Reference reference_for(const Problem& problem, const Vector& truth) {
  Reference reference{.directions = directions_for(problem.parameter_count()),
                      .is_hard = is_hard(problem)};
  std::optional<ExactSet> exact = ExactSet::of(problem, reference.directions);
  if (exact && reference.is_hard && is_dependent_only_as_typed(problem, *exact)) return reference;
  reference.is_whole = exact.has_value();
  reference.points =
      exact ? points_of(*exact, problem) : explore(problem, truth, reference.directions);
  reference.known = exact ? std::move(*exact) : ExactSet(reference.points);
  return reference;
}

}  // namespace hullfit::contract
