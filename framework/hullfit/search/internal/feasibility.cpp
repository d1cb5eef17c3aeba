#include "feasibility.hpp"

#include <hullfit/expression/function.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>

namespace hullfit::search {
namespace {

using namespace expression;

/// The half-width of the box in which equalities are solved, relative to the point and the scale.
constexpr double solving_radius = 1e-12;

bool lies_in_a_cell(const Task& task, const Box& box) {
  return std::ranges::any_of(task.cells,
                             [&](const Cell& cell) { return intersect(box, cell.box) == box; });
}

/// `count(condition)` is its misses.
template <typename Count>
bool is_within_outliers(const Task& task, const Count& count) {
  std::size_t misses = 0;
  bool holds = true;
  // Every condition is asked, so that each takes on the rows that it needs.
  for (const auto& condition : task.conditions) {
    const std::size_t own = count(*condition);
    holds = holds && own <= task.outliers - misses;
    if (holds) misses += own;
  }
  return holds;
}

/// One coordinate for each equality, by elimination with the largest pivots. Only those whose side
/// of the box lies within a cell may be chosen. Too few if the equalities are dependent.
std::vector<std::size_t> choose_unknowns(const Task& task,
                                         const std::vector<const Function*>& equalities,
                                         const Box& near, const Vector& point) {
  Box exact(point.size());
  std::ranges::transform(point, exact.begin(), expression::point);
  Matrix rows;
  for (const Function* equality : equalities) {
    const Box slopes = enclose(*equality, near, point).slopes;
    Vector& row = rows.emplace_back(point.size());
    for (std::size_t j = 0; j < slopes.size(); ++j) {
      Box moved = exact;
      moved[j] = near[j];
      if (slopes[j].is_bounded() && lies_in_a_cell(task, moved))
        row[j] = slopes[j].midpoint() * near[j].width();
    }
  }
  std::vector<std::size_t> unknowns;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto size = [](double entry) { return std::abs(entry); };
    const auto pivot =
        static_cast<std::size_t>(std::ranges::max_element(rows[i], {}, size) - rows[i].begin());
    if (rows[i][pivot] == 0) break;
    unknowns.push_back(pivot);
    for (std::size_t k = i + 1; k < rows.size(); ++k) {
      solve::add_scaled(rows[k], -rows[k][pivot] / rows[i][pivot], rows[i]);
      rows[k][pivot] = 0;
    }
  }
  return unknowns;
}

/// Krawczyk's test: if θ − C·g(θ) maps the box into its interior, the box holds a zero of g. Finite
/// slopes from one centre do not show that g is continuous, so a jump is ruled out by name.
bool holds_a_solution(const std::vector<const Function*>& equalities,
                      const std::vector<std::size_t>& unknowns, const Box& box,
                      const Vector& center) {
  const std::size_t count = unknowns.size();
  std::vector<Enclosure> enclosures;
  Vector inverse;
  for (const Function* equality : equalities) {
    const Enclosure& each = enclosures.emplace_back(enclose(*equality, box, center));
    if (each.defined != Defined::everywhere || each.slopes.empty() || may_jump(*equality))
      return false;
    for (const std::size_t j : unknowns) inverse.push_back(each.slopes[j].midpoint());
  }
  if (solve::invert(inverse, count) == 0 || !std::isfinite(solve::norm(inverse))) return false;
  for (std::size_t i = 0; i < count; ++i) {
    const auto offset_of = [&](std::size_t k) {
      return subtract(box[unknowns[k]], point(center[unknowns[k]]));
    };
    Interval image{0, 0};
    for (std::size_t k = 0; k < count; ++k) {
      image = subtract(image, multiply(point(inverse[i * count + k]), enclosures[k].center));
      Interval factor = point(i == k ? 1 : 0);
      for (std::size_t e = 0; e < count; ++e)
        factor = subtract(
            factor, multiply(point(inverse[i * count + e]), enclosures[e].slopes[unknowns[k]]));
      image = add(image, multiply(factor, offset_of(k)));
    }
    image = add(image, point(center[unknowns[i]]));
    if (!(box[unknowns[i]].lower < image.lower && image.upper < box[unknowns[i]].upper))
      return false;
  }
  return true;
}

}  // namespace

bool prove_feasible(const Task& task, const Vector& point, const Vector& scale) {
  Box box(point.size());
  std::ranges::transform(point, box.begin(), expression::point);
  std::vector<const Function*> equalities;
  bool are_exact = true;
  for (const auto& condition : task.conditions) {
    if (condition->equality() == nullptr) continue;
    equalities.push_back(condition->equality());
    are_exact = are_exact && condition->count_misses(point, 0) == 0;
  }
  if (are_exact) {
    return is_within_outliers(
               task, [&](Condition& each) { return each.count_misses(point, task.outliers); }) &&
           lies_in_a_cell(task, box);
  }
  Box near(point.size());
  for (std::size_t j = 0; j < point.size(); ++j)
    near[j] = around(point[j], solving_radius * (std::abs(point[j]) + scale[j]));
  const std::vector<std::size_t> unknowns = choose_unknowns(task, equalities, near, point);
  if (unknowns.size() < equalities.size()) return false;
  for (const std::size_t j : unknowns) box[j] = near[j];
  return lies_in_a_cell(task, box) && holds_a_solution(equalities, unknowns, box, point) &&
         is_within_outliers(task, [&](Condition& each) {
           return each.equality() != nullptr ? 0 : each.count_misses_on(box, task.outliers);
         });
}

}  // namespace hullfit::search
