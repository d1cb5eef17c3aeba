#include <cstdint>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <limits>

namespace hullfit {

bool has_standard_arithmetic() {
#ifdef __x86_64__
  // The control bits of the SSE and x87 units, against their values at a program's start.
  constexpr unsigned sse_controls = 0xffc0;
  constexpr unsigned sse_standard = 0x1f80;
  constexpr unsigned x87_controls = 0x0f3f;
  constexpr unsigned x87_standard = 0x033f;
  std::uint16_t x87 = 0;
  asm volatile("fnstcw %0" : "=m"(x87));
  return (__builtin_ia32_stmxcsr() & sse_controls) == sse_standard &&
         (x87 & x87_controls) == x87_standard;
#else
  const volatile double least_normal = std::numeric_limits<double>::min();
  const volatile double subnormal = least_normal / 2;
  return std::fegetround() == FE_TONEAREST && fegetexcept() <= 0 && subnormal * 2 == least_normal;
#endif
}

StandardArithmetic::StandardArithmetic() {
  if (has_standard_arithmetic()) return;
  std::fegetenv(&callers_mode_.emplace());
  std::fesetenv(FE_DFL_ENV);
}

StandardArithmetic::~StandardArithmetic() {
  if (callers_mode_) {
    std::fesetenv(&*callers_mode_);
  } else if (!has_standard_arithmetic()) {
    // What ran meanwhile changed the mode, as loading a library can.
    std::fesetenv(FE_DFL_ENV);
  }
}

}  // namespace hullfit
