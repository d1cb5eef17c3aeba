#include "kernel_loops.hpp"

namespace hullfit::solve {

const Kernels baseline_kernels = kernels_named("baseline");

}  // namespace hullfit::solve
