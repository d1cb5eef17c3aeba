#include "edge_effect.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>
#include <hullfit/solve/linear_program.hpp>
#include <tuple>

namespace hullfit::search::output_error {
namespace {

/// A minimax fit is done when no row lies above its level by more than this share.
constexpr double level_tolerance = 1e-9;
constexpr std::size_t most_rounds_per_edge = 30;

/// Zeros if the matrix is singular.
Vector solve_square(Vector matrix, const Vector& right) {
  const std::size_t n = right.size();
  Vector solution(n);
  if (n == 0 || solve::invert(matrix, n) == 0) return solution;
  for (std::size_t i = 0; i < n; ++i)
    solution[i] = solve::dot(VectorView(matrix).subspan(i * n, n), right);
  return std::isfinite(solve::norm(solution)) ? solution : Vector(n);
}

}  // namespace

EdgeEffect::EdgeEffect(const InverseFilter& filter, InverseFilter::Reach reach,
                       std::size_t reading_count)
    : order_(filter.order()),
      forward_order_(filter.forward_order()),
      size_(std::min(reading_count, reach.after + reach.before + order_)),
      skipped_(reading_count - size_),
      head_(std::min(size_, reach.after + forward_order_)),
      effects_(size_ * order_) {
  const Vector zeros(size_ - order_);
  Vector column;
  for (std::size_t i = 0; i < order_; ++i) {
    filter.solve(zeros, solve::unit_vector(order_, i), column);
    for (std::size_t row = 0; row < size_; ++row) effects_[row * order_ + i] = column[row];
  }
}

std::pair<std::size_t, double> EdgeEffect::worst(VectorView errors, VectorView bounds,
                                                 VectorView edges) const {
  std::pair<std::size_t, double> found{0, 0};
  for (std::size_t row = 0; row < size_; ++row) {
    const std::size_t reading = reading_at(row);
    const double error = errors[reading] + solve::dot(effect(row), edges);
    if (std::abs(error) <= std::abs(found.second) * bounds[reading]) continue;
    found = {row, error / bounds[reading]};
    if (!std::isfinite(found.second)) return {row, infinity};
  }
  return found;
}

// An LP in the edge values and the level, which takes on the worst row until none is above it.
EdgeEffect::Minimax EdgeEffect::minimax(VectorView errors, VectorView bounds, double enough,
                                        const Minimax& start) const {
  Minimax best{start.edges.empty() ? Vector(order_) : start.edges, 0, {}};
  auto [row, ratio] = worst(errors, bounds, best.edges);
  best.level = std::abs(ratio);
  if (best.level <= enough || best.level == infinity) return best;

  solve::LinearProgram program(order_ + 1);
  std::vector<Term> added;
  const double unit = bounds[reading_at(row)];
  Vector normal(order_ + 1, -1);
  const auto add_row = [&](std::size_t at, double sign) {
    const Term term{reading_at(at), std::copysign(1 / bounds[reading_at(at)], sign)};
    for (std::size_t i = 0; i < order_; ++i) normal[i] = term.weight * unit * effect(at)[i];
    const double offset = -term.weight * errors[term.reading];
    if (!std::isfinite(offset + solve::dot(normal, normal))) return;
    program.add_row(normal, offset);
    added.push_back(term);
  };
  for (std::size_t i = 0; i < order_; ++i) {
    for (const double sign : {-1.0, 1.0})
      add_row(i < forward_order_ ? i : size_ - order_ + i, sign);
  }
  for (const Term& term : start.terms) add_row(row_of(term.reading), term.weight);

  const Vector objective = solve::unit_vector(order_ + 1, order_, -1);
  solve::LpSolution solution;
  for (std::size_t round = 0; round < most_rounds_per_edge * order_; ++round) {
    add_row(row, ratio);
    solution = program.maximize(objective, round == 0 ? nullptr : &solution);
    if (solution.status != solve::LpStatus::optimal) break;
    Vector edges = solve::scaled(VectorView(solution.point).first(order_), unit);
    std::tie(row, ratio) = worst(errors, bounds, edges);
    if (std::abs(ratio) < best.level) {
      best.edges = std::move(edges);
      best.level = std::abs(ratio);
    }
    if (best.level <= std::max(enough, -solution.value + level_tolerance * best.level)) break;
  }
  for (std::size_t i = 0; i < solution.rows.size(); ++i) {
    const Term& term = added[solution.rows[i]];
    best.terms.push_back({term.reading, term.weight * solution.multipliers[i]});
  }
  return best;
}

Vector EdgeEffect::least_squares(VectorView errors, VectorView bounds) const {
  Vector gram(order_ * order_);
  Vector right(order_);
  for (std::size_t row = 0; row < size_; ++row) {
    const std::size_t reading = reading_at(row);
    for (std::size_t i = 0; i < order_; ++i) {
      const double weighted = effect(row)[i] / bounds[reading] / bounds[reading];
      right[i] -= weighted * errors[reading];
      for (std::size_t j = 0; j < order_; ++j) gram[i * order_ + j] += weighted * effect(row)[j];
    }
  }
  return solve_square(std::move(gram), right);
}

Vector EdgeEffect::levelling(VectorView change, VectorView bounds,
                             const std::vector<Term>& terms) const {
  if (terms.size() != order_ + 1) return Vector(order_);
  Vector matrix;
  Vector right;
  for (const Term& term : terms) {
    for (const double each : effect(row_of(term.reading))) matrix.push_back(each);
    matrix.push_back(-std::copysign(bounds[term.reading], term.weight));
    right.push_back(-change[term.reading]);
  }
  Vector edges = solve_square(std::move(matrix), right);
  edges.pop_back();
  return edges;
}

void EdgeEffect::add(VectorView edges, std::span<double> errors) const {
  for (std::size_t row = 0; row < size_; ++row)
    errors[reading_at(row)] += solve::dot(effect(row), edges);
}

double EdgeEffect::room(VectorView errors, VectorView bounds, VectorView from,
                        VectorView to) const {
  double share = 1;
  for (std::size_t row = 0; row < size_; ++row) {
    const std::size_t reading = reading_at(row);
    const double first = errors[reading] + solve::dot(effect(row), from);
    const double last = errors[reading] + solve::dot(effect(row), to);
    if (std::abs(last) <= bounds[reading]) continue;
    if (std::abs(first) >= bounds[reading]) return 0;
    share = std::min(share, (std::copysign(bounds[reading], last) - first) / (last - first));
  }
  return share;
}

}  // namespace hullfit::search::output_error
