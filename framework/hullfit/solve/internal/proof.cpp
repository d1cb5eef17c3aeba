#include "proof.hpp"

namespace hullfit::solve {
namespace {

/// The simplex leaves a corner off its rows by about this share of its distance from the origin.
constexpr double corner_accuracy = 1e-14;
/// A relaxation smaller than this share of the LP's scale would be lost in rounding.
constexpr double least_relaxation = 1e-15;

/// `enclose` guesses this much above what it last needed, so that a guess can hold strictly. It
/// succeeds in time if the spectral radius of G is below about 0.98.
constexpr Wide guess_growth = 1.02L;
constexpr int most_guesses = 200;

/// Solves Σ xᵢ·vectors[i] ≈ target for independent vectors, by Gram-Schmidt.
Vector express(const Matrix& vectors, VectorView target) {
  Matrix basis;
  for (Vector vector : vectors) {
    const double length = orthogonalize(vector, basis);
    basis.push_back(scaled(vector, length > 0 ? 1 / length : 0));
  }
  Vector weights(vectors.size());
  Vector rest(target.begin(), target.end());
  for (std::size_t i = vectors.size(); i-- > 0;) {
    const double diagonal = dot(vectors[i], basis[i]);
    if (diagonal > 0) weights[i] = dot(rest, basis[i]) / diagonal;
    add_scaled(rest, -weights[i], vectors[i]);
  }
  return weights;
}

}  // namespace

ConstraintSystem::ConstraintSystem(const Frame& frame)
    : frame_(&frame), program_(frame.origin.size()) {}

std::size_t ConstraintSystem::add(Constraint constraint) {
  Halfspace row = frame_->to_frame(Halfspace{constraint.normal, constraint.offset});
  row.offset += static_cast<double>(wide_dot(constraint.spread, frame_->origin).size);
  constraints_.push_back(std::move(constraint));
  is_on_.push_back(true);
  section_.reset();
  return program_.add_row(row.normal, row.offset);
}

std::size_t ConstraintSystem::add(const Halfspace& halfspace) {
  return add(Constraint{halfspace.normal, halfspace.offset, Vector(halfspace.normal.size())});
}

void ConstraintSystem::switch_constraint(std::size_t index, bool on) {
  is_on_[index] = on;
  program_.switch_row(index, on);
  section_.reset();
}

Consequence ConstraintSystem::sum(const std::vector<std::size_t>& rows,
                                  const std::vector<Wide>& weights) const {
  const Wide error = wide_error(rows.size());
  Consequence result{std::vector<Consequence::Entry>(frame_->origin.size())};
  for (std::size_t j = 0; j < result.entries.size(); ++j) {
    Consequence::Entry entry;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const Constraint& each = constraints_[rows[i]];
      entry.normal += weights[i] * each.normal[j];
      entry.spread += weights[i] * (each.spread[j] + error * std::abs(each.normal[j]));
    }
    result.entries[j] = {entry.normal, entry.spread * (1 + error)};
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double offset = constraints_[rows[i]].offset;
    result.offset += weights[i] * (offset + error * std::abs(offset));
  }
  return result;
}

Consequence ConstraintSystem::consequence(const LpSolution& solution) const {
  return sum(solution.rows, {solution.multipliers.begin(), solution.multipliers.end()});
}

Consequence ConstraintSystem::refined_consequence(const LpSolution& solution,
                                                  VectorView target) const {
  std::vector<Wide> weights(solution.multipliers.begin(), solution.multipliers.end());
  // An infeasible solution's last row depends on the others, and fixes the scale.
  const std::size_t count = weights.size() - (solution.status == LpStatus::infeasible ? 1 : 0);
  Matrix normals;
  for (std::size_t i = 0; i < count; ++i) normals.push_back(program_.row(solution.rows[i]).normal);
  for (int pass = 0; pass < 2; ++pass) {
    const Consequence current = sum(solution.rows, weights);
    Vector miss(target.size());
    for (std::size_t j = 0; j < miss.size(); ++j) {
      miss[j] = static_cast<double>(target[j] - current.entries[j].normal);
    }
    const Vector correction = express(normals, frame_->to_frame(miss));
    for (std::size_t i = 0; i < count; ++i) {
      if (std::isfinite(correction[i])) weights[i] = std::max(weights[i] + correction[i], 0.0L);
    }
  }
  return sum(solution.rows, weights);
}

double ConstraintSystem::rounding_effect(const LpSolution& solution) const {
  const Vector point = frame_->to_parameters(solution.point);
  const double extent = norm(solution.point);
  Wide total = 0;
  for (std::size_t i = 0; i < solution.rows.size(); ++i) {
    const Constraint& each = constraints_[solution.rows[i]];
    total += solution.multipliers[i] *
             (4 * unit_roundoff * (wide_dot(each.normal, point).size + std::abs(each.offset)) +
              wide_dot(each.spread, point).size + each.widening +
              corner_accuracy * extent * norm(program_.row(solution.rows[i]).normal));
  }
  return static_cast<double>(total);
}

// Multipliers do not depend on the offsets, so they come from a program that is surely feasible.
std::optional<Box> ConstraintSystem::enclosure() const {
  const std::size_t n = frame_->origin.size();
  LinearProgram shape(n);
  for (std::size_t i = 0; i < program_.row_count(); ++i) {
    const Halfspace row = program_.row(i);
    shape.add_row(row.normal, std::abs(row.offset) + program_.usual_offset() * norm(row.normal));
  }
  std::vector<Consequence> sides;
  for (const Vector& direction : axis_directions(n)) {
    const LpSolution solution = shape.maximize(frame_->to_frame(direction));
    if (solution.status != LpStatus::optimal) return std::nullopt;
    sides.push_back(refined_consequence(solution, direction));
  }
  return enclose(sides);
}

bool ConstraintSystem::refutes(const LpSolution& solution, const Box& box) const {
  const Vector zero(box.size());
  return is_empty(box) || upper_bound(consequence(solution), zero, box) < 0 ||
         upper_bound(refined_consequence(solution, zero), zero, box) < 0;
}

bool ConstraintSystem::seems_empty(const LpSolution& solution) const {
  Box near;
  for (const double entry : frame_->to_parameters(solution.point))
    near.push_back({-4 * std::abs(entry), 4 * std::abs(entry)});
  return refutes(solution, near);
}

void ConstraintSystem::relax_past(const LpSolution& solution) {
  double shortfall = 0;
  double weight = 0;
  for (std::size_t i = 0; i < solution.rows.size(); ++i) {
    const Halfspace row = program_.row(solution.rows[i]);
    shortfall -= solution.multipliers[i] * row.offset;
    weight += solution.multipliers[i] * norm(row.normal);
  }
  const double least = least_relaxation * std::max(norm(solution.point), program_.usual_offset());
  program_.relax(2 * std::max(weight > 0 ? shortfall / weight : shortfall, least));
}

// direction·θ = normal·θ + (direction − normal)·θ, and the box bounds the small second term.
double upper_bound(const Consequence& consequence, VectorView direction, const Box& box) {
  WideSum total{consequence.offset, std::abs(consequence.offset)};
  for (std::size_t j = 0; j < box.size(); ++j) {
    const Wide miss = direction[j] - consequence.entries[j].normal;
    const Wide spread = consequence.entries[j].spread;
    if (miss == 0 && spread == 0) continue;
    const Wide reach = box[j].magnitude();
    total.value += miss * (miss > 0 ? box[j].upper : box[j].lower) + spread * reach;
    total.size += (std::abs(miss) + spread) * reach;
  }
  return round_up(total.value + wide_error(2 * box.size()) * total.size);
}

Matrix axis_directions(std::size_t n) {
  Matrix directions;
  for (std::size_t j = 0; j < n; ++j) {
    directions.push_back(unit_vector(n, j, 1));
    directions.push_back(unit_vector(n, j, -1));
  }
  return directions;
}

std::optional<Box> enclose(const std::vector<Consequence>& sides) {
  const std::size_t n = sides.size() / 2;
  const Matrix directions = axis_directions(n);
  const auto image = [&](const Box& box) {
    Box result(n);
    for (std::size_t j = 0; j < n; ++j) {
      result[j] = {-upper_bound(sides[2 * j + 1], directions[2 * j + 1], box),
                   upper_bound(sides[2 * j], directions[2 * j], box)};
    }
    return result;
  };
  std::vector<Wide> sizes(n, 0);
  for (int attempt = 0; attempt < most_guesses; ++attempt) {
    std::vector<Wide> needed(n, 0);
    for (std::size_t side = 0; side < 2 * n; ++side) {
      Wide total = std::abs(sides[side].offset) + std::numeric_limits<double>::min();
      for (std::size_t k = 0; k < n; ++k) {
        const Consequence::Entry entry = sides[side].entries[k];
        total += (std::abs(directions[side][k] - entry.normal) + entry.spread) * sizes[k];
      }
      needed[side / 2] = std::max(needed[side / 2], total * (1 + wide_error(2 * n)));
    }
    if (std::equal(needed.begin(), needed.end(), sizes.begin(), std::less<>())) {
      Box box;
      for (const Wide size : sizes) box.push_back({-round_up(size), round_up(size)});
      if (!is_bounded(box)) return std::nullopt;
      for (int pass = 0; pass < 3 && !is_empty(box); ++pass) box = intersect(box, image(box));
      return box;
    }
    for (std::size_t j = 0; j < n; ++j) sizes[j] = guess_growth * needed[j];
  }
  return std::nullopt;
}

}  // namespace hullfit::solve
