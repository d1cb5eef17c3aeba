#pragma once

// Small nonlinear problems in a and b, whose feasible sets a dense grid shows.

#include <hullfit/search/paving_set.hpp>
#include <model/helpers.hpp>

namespace hullfit::testing {

struct Curve {
  std::string right_side;
  double (*value)(double a, double b, double x);
  Vector x;
  Vector y;
  std::string bound;
  Box prior;
  std::size_t outliers = 0;

  double noise() const { return std::stod(bound); }

  bool is_feasible(double a, double b) const {
    std::size_t misses = 0;
    for (std::size_t k = 0; k < x.size() && misses <= outliers; ++k)
      misses += std::abs(y[k] - value(a, b, x[k])) <= noise() ? 0 : 1;
    return misses <= outliers;
  }

  /// The feasible points of a grid over the prior.
  Matrix grid(int steps = 500) const {
    Matrix points;
    for (int i = 0; i < steps; ++i) {
      for (int k = 0; k < steps; ++k) {
        const double a = prior[0].lower + (i + 0.5) / steps * prior[0].width();
        const double b = prior[1].lower + (k + 0.5) / steps * prior[1].width();
        if (is_feasible(a, b)) points.push_back({a, b});
      }
    }
    return points;
  }

  model::Model model() const {
    model::ModelSpec spec;
    spec.parameters = {source("a"), source("b")};
    spec.equations = {source("y = " + right_side)};
    model::NoiseSpec stated;
    stated.bound = model::Bound{.high = source(bound)};
    stated.outliers = outliers;
    return model::Model::bind(spec, stated, table_of(x, y));
  }

  static data::Table table_of(const Vector& x, const Vector& y) {
    return data::Table::from_values("table", {"x", "y"}, {x, y});
  }

  Problem problem() const {
    return model::build_samples(model(), table_of(x, y), {}, {}).problem->set_prior(prior);
  }
};

inline Curve saturation() {
  return {"a*x/(b + x)",  [](double a, double b, double x) { return a * x / (b + x); },
          {0.5, 1, 2, 3}, {0.8, 1.3, 2.05, 2.4},
          "0.2",          {{2, 10}, {0.5, 9}}};
}

/// Two pieces, since the sign of b does not show.
inline Curve wave() {
  return {"a*cos(b*x)",
          [](double a, double b, double x) { return a * std::cos(b * x); },
          {0, 0.5, 1, 1.5},
          {2, 1.7, 1.1, 0.1},
          "0.4",
          {{1, 3}, {-1.6, 1.6}}};
}

/// Between the radii 1 and 2.
inline Curve ring() {
  return {"x*a^2 + b^2", [](double a, double b, double x) { return x * a * a + b * b; },
          {1},           {2.5},
          "1.5",         {{-2.2, 2.2}, {-2.2, 2.2}}};
}

/// A kink and the edge of a domain lie in the prior, and one row is wild.
inline Curve delayed_root() {
  return {"sqrt(a)*max(x - b, 0)",
          [](double a, double b, double x) { return std::sqrt(a) * std::max(x - b, 0.0); },
          {0, 1, 2, 3, 4, 5},
          {0, 0.1, 0.9, 7, 2.8, 3.7},
          "0.4",
          {{-0.2, 2.5}, {-0.2, 2.5}},
          1};
}

inline search::Search searched(const Problem& problem) {
  search::Search search(search::task_of(problem));
  search.tighten(search::both_ends(problem.parameter_count()), 0.01, 100'000'000);
  return search;
}

inline std::shared_ptr<const search::PavingSet> paving_of(const Problem& problem) {
  return std::make_shared<search::PavingSet>(problem, searched(problem));
}

template <typename Value>
Interval hull_over(const Matrix& points, const Value& value) {
  Interval found = empty_interval;
  for (const Vector& point : points) {
    const double each = value(point[0], point[1]);
    if (!std::isnan(each)) found = hull(found, {each, each});
  }
  return found;
}

/// It holds all that was sampled, and is wider by at most this share.
inline void check_close_around(Interval outer, Interval sampled, double share) {
  CAPTURE(outer.lower, outer.upper, sampled.lower, sampled.upper);
  CHECK(outer.lower <= sampled.lower);
  CHECK(outer.upper >= sampled.upper);
  CHECK(outer.width() <= (1 + share) * sampled.width());
}

}  // namespace hullfit::testing
