#pragma once

#include <hullfit/host/orders.hpp>
#include <hullfit/report/summary.hpp>

namespace hullfit::report {

/// A table of the structures, and below it which to take.
Summary summarize(const host::OrderComparison& comparison);

}  // namespace hullfit::report
