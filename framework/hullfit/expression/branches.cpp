#include <hullfit/expression/branches.hpp>

namespace hullfit::expression {
namespace {

/// Negative if they overlap.
double distance(Interval a, Interval b) { return -intersect(a, b).width(); }

/// Calls `visit` on the interval, or on each side of zero if it has both.
template <typename Visit>
void on_each_side(Interval a, const Visit& visit) {
  const bool has_both = a.lower < 0 && a.upper > 0;
  if (has_both) visit(Interval{a.lower, 0});
  visit(has_both ? Interval{0, a.upper} : a);
}

}  // namespace

void Branches::add(Interval values) {
  Interval* const last = parts_.data() + count_;
  Interval* nearest = std::min_element(parts_.data(), last, [&](Interval a, Interval b) {
    return distance(a, values) < distance(b, values);
  });
  if (nearest != last && (count_ == parts_.size() || distance(*nearest, values) <= 0)) {
    *nearest = hullfit::hull(*nearest, values);
  } else {
    parts_.at(count_++) = values;
  }
}

bool Branches::meets(Interval values) const {
  return std::any_of(begin(), end(),
                     [&](Interval part) { return !intersect(part, values).is_empty(); });
}

Interval Branches::hull() const {
  Interval all = empty_interval;
  for (const Interval part : *this) all = hullfit::hull(all, part);
  return all;
}

Branches apply(Operation operation, const Branches& a) {
  Branches result;
  for (const Interval part : a) {
    const Defined defined = where_defined(operation, part);
    if (defined == Defined::nowhere) continue;
    if (operation == Operation::sign) {
      if (part.lower < 0) result.add(point(-1));
      if (part.contains(0)) result.add(point(0));
      if (part.upper > 0) result.add(point(1));
    } else if (operation == Operation::tan && defined == Defined::in_doubt && part.width() < 1) {
      // At most one pole lies within, and the tangent rises on both sides of it. An end that is too
      // near the pole gives the whole line here, so it is taken a little farther out.
      constexpr double clearance = 1e-12;
      const double step = std::min(clearance * (1 + part.magnitude()), 0.5);
      result.add({apply(operation, point(part.lower - step)).lower, infinity});
      result.add({-infinity, apply(operation, point(part.upper + step)).upper});
    } else {
      result.add(apply(operation, part));
    }
  }
  return result;
}

Branches apply(Operation operation, const Branches& a, const Branches& b) {
  Branches result;
  const auto add = [&](Interval first, Interval second) {
    if (where_defined(operation, first, second) != Defined::nowhere)
      result.add(apply(operation, first, second));
  };
  for (const Interval first : a) {
    for (const Interval second : b) {
      if (operation == Operation::divide) {
        on_each_side(second, [&](Interval side) { add(first, side); });
      } else if (operation == Operation::power) {
        on_each_side(first, [&](Interval side) { add(side, second); });
      } else {
        add(first, second);
      }
    }
  }
  return result;
}

Branches branches_of(const Function& function, const Box& parameters, const Box& inputs) {
  std::vector<Branches> values;
  values.reserve(function.steps.size());
  for (const auto& [operation, first, second, number] : function.steps) {
    if (operation == Operation::number) {
      values.emplace_back(number);
    } else if (operand_count(operation) == 0) {
      values.emplace_back((operation == Operation::parameter ? parameters : inputs).at(first));
    } else if (operand_count(operation) == 1) {
      values.push_back(apply(operation, values[first]));
    } else {
      values.push_back(apply(operation, values[first], values[second]));
    }
  }
  return values.at(values.size() - 1);
}

}  // namespace hullfit::expression
