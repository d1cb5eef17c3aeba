#pragma once

#include <cfenv>
#include <hullfit/sdk/export.hpp>
#include <optional>

namespace hullfit {

/// Whether this thread computes as the proofs assume: it rounds to nearest, keeps subnormal
/// numbers, has `long double` at full precision, and traps nothing. A program may have changed any
/// of these, if only by loading a library that was built with -ffast-math.
HULLFIT_API bool has_standard_arithmetic();

/// Puts this thread in that mode while it lives, and then gives the caller's own back. Threads
/// started meanwhile inherit it. It takes nanoseconds if the mode is right already.
///
/// `SetEstimator` and `Set` hold one around each call of a plugin's code.
class HULLFIT_API StandardArithmetic {
 public:
  StandardArithmetic();
  StandardArithmetic(const StandardArithmetic&) = delete;
  StandardArithmetic& operator=(const StandardArithmetic&) = delete;
  ~StandardArithmetic();

 private:
  /// Only if it was another.
  std::optional<std::fenv_t> callers_mode_;
};

}  // namespace hullfit
