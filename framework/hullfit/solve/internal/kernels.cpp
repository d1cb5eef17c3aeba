#include "kernels.hpp"

#include <cstdlib>
#include <string_view>

namespace hullfit::solve {
namespace {

const Kernels& choose() {
#ifdef __x86_64__
  const char* setting = std::getenv("HULLFIT_SIMD");
  const std::string_view limit = setting != nullptr ? setting : "";
  if (limit == baseline_kernels.name || !__builtin_cpu_supports("fma")) return baseline_kernels;
  if (limit != avx2_kernels.name && __builtin_cpu_supports("avx512f") &&
      __builtin_cpu_supports("avx512dq")) {
    return avx512_kernels;
  }
  if (__builtin_cpu_supports("avx2")) return avx2_kernels;
#endif
  return baseline_kernels;
}

}  // namespace

const Kernels& kernels() {
  static const Kernels& chosen = choose();
  return chosen;
}

}  // namespace hullfit::solve
