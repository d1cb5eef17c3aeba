#pragma once

// Models of an input x and parameters a, b and c: as text for the search, and as plain code in
// extended precision to check it by.

#include <functional>
#include <hullfit/sdk/problem.hpp>
#include <support/simulation.hpp>

namespace hullfit::testing {

struct Curve {
  std::string text;
  /// NaN where it has no value.
  std::function<long double(VectorView parameters, long double x)> at;
};

/// Of every operation, so with poles, edges of domains, kinks and jumps.
Curve random_curve(Random& random, std::size_t parameter_count, int depth);

Function function_of(const std::string& text);
/// `text` ≤ 0, or = 0.
Constraint constraint_of(const std::string& text, bool is_equality = false);

/// With one output for each text. The inputs are exact but for `accuracy`.
Problem curve_problem(const std::vector<std::string>& texts, const Vector& x, const Vector& y,
                      double bound, const Box& prior, double accuracy = 0);

}  // namespace hullfit::testing
