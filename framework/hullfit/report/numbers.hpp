#pragma once

#include <hullfit/sdk/geometry.hpp>
#include <string>

namespace hullfit::report {

/// To `digits` significant digits, such that it reads back as no more, or no less, than `value`.
std::string rounded_down(double value, int digits);
std::string rounded_up(double value, int digits);

/// Enough significant digits to show an interval's width to about four.
int digits_for(Interval interval);

/// "[lower, upper]", rounded outward.
std::string outward(Interval interval);

/// Rounded inward, so that both ends stay within it; to nearest if it is too narrow for that.
std::string inward(Interval interval, int digits);

/// Rounded to nearest; "-" for NaN.
std::string nearest(double value, int digits = 4);

}  // namespace hullfit::report
