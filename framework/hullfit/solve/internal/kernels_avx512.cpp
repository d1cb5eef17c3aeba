#include "kernel_loops.hpp"

namespace hullfit::solve {

const Kernels avx512_kernels = kernels_named("avx512");

}  // namespace hullfit::solve
