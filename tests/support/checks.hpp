#pragma once

#include <catch2/catch.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/sdk/geometry.hpp>
#include <string>

namespace hullfit::testing {

using Catch::Contains;

/// The message of the `InputError` that `action` throws, or "no error".
template <class Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

/// Every side of `inner` lies in `outer`, but for `slack` times its width.
inline void check_within(const Box& inner, const Box& outer, double slack = 0) {
  REQUIRE(inner.size() == outer.size());
  for (std::size_t j = 0; j < inner.size(); ++j) {
    const double margin = inner[j].is_bounded() ? slack * inner[j].width() : 0;
    CAPTURE(j, inner[j].lower - outer[j].lower, outer[j].upper - inner[j].upper);
    CHECK(outer[j].lower <= inner[j].lower + margin);
    CHECK(outer[j].upper >= inner[j].upper - margin);
  }
}

inline void check_near(VectorView found, const Vector& expected, double tolerance) {
  REQUIRE(found.size() == expected.size());
  for (std::size_t j = 0; j < found.size(); ++j) {
    CAPTURE(j, found[j], expected[j]);
    CHECK((found[j] == expected[j] || std::abs(found[j] - expected[j]) <= tolerance));
  }
}

inline void check_near(const Box& found, const Box& expected, double tolerance) {
  REQUIRE(found.size() == expected.size());
  for (std::size_t j = 0; j < found.size(); ++j) {
    check_near(Vector{found[j].lower, found[j].upper}, {expected[j].lower, expected[j].upper},
               tolerance);
  }
}

}  // namespace hullfit::testing
