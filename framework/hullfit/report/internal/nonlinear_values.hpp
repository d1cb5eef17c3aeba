#pragma once

// A nonlinear model at one point, to the precision that a figure or a count of digits needs.

#include <hullfit/sdk/problem.hpp>

namespace hullfit::report {

/// What a row's right side takes within its inputs' accuracies; the whole line if it has no value.
Interval value_at(const Problem& problem, std::size_t row, VectorView point);

/// The slope of a row's right side by one parameter; zero if it has none.
double slope_at(const Problem& problem, std::size_t row, VectorView point, std::size_t parameter);

}  // namespace hullfit::report
