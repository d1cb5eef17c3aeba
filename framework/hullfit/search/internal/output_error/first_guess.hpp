#pragma once

#include <hullfit/sdk/context.hpp>
#include <hullfit/solve/frame.hpp>

#include "record.hpp"

namespace hullfit::search::output_error {

/// A point with small errors, as the origin, and the directions in which it is uncertain. It
/// repeats least squares on equations that are filtered by the last 1/F (Steiglitz and McBride).
solve::Frame first_guess(const Record& record, const Context& context);

}  // namespace hullfit::search::output_error
