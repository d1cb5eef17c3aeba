#include "kernel_loops.hpp"

namespace hullfit::solve {

const Kernels avx2_kernels = kernels_named("avx2");

}  // namespace hullfit::solve
