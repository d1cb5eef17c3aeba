// A program that calls hullfit may have changed how its thread computes.
#include <cfenv>
#include <hullfit/sdk/standard_arithmetic.hpp>

#include "helpers.hpp"

#ifdef __x86_64__
#include <fpu_control.h>
#include <xmmintrin.h>
#endif

using namespace hullfit;
using namespace hullfit::testing;

namespace {

void change_mode(const std::string& how) {
  if (how == "downward") std::fesetround(FE_DOWNWARD);
  if (how == "upward") std::fesetround(FE_UPWARD);
  if (how == "traps") feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
#ifdef __x86_64__
  // As -ffast-math and -mpc64 do.
  if (how == "no subnormals") _mm_setcsr(_mm_getcsr() | 0x8040);
  fpu_control_t shorter = (_FPU_DEFAULT & ~_FPU_EXTENDED) | _FPU_DOUBLE;
  if (how == "short long double") _FPU_SETCW(shorter);
#else
  std::fesetround(FE_TOWARDZERO);
#endif
}

}  // namespace

TEST_CASE("the caller's floating-point mode changes no bit of an answer, and is given back") {
  const std::string how =
      GENERATE("downward", "upward", "traps", "no subnormals", "short long double");
  Random random(1);
  const Problem problem = simulate(random, 5000, 4).problem;
  const auto answer = [&] {
    const Estimate estimate = by_polytope.estimate(problem, Value(), Context(2));
    Box found = estimate.set->bounds();
    found.push_back(estimate.set->range(Vector{0.1, 0.2, 0.3, 0.4}));
    return found;
  };
  const Box expected = answer();

  change_mode(how);
  const bool was_seen = !has_standard_arithmetic();
  const Box found = answer();
  const bool was_given_back = !has_standard_arithmetic();
  std::fesetenv(FE_DFL_ENV);

  CAPTURE(how);
  CHECK(was_seen);
  CHECK(found == expected);
  CHECK(was_given_back);
  CHECK(has_standard_arithmetic());
}
