#pragma once

#include <hullfit/solve/strips.hpp>

namespace hullfit::solve {

/// The columns of R, where the weighted [X y] = QR.
Matrix triangular_columns(const Strips& strips, const Column& weights, const Context& context);

}  // namespace hullfit::solve
