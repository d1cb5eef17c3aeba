#pragma once

#include <hullfit/report/summary.hpp>

namespace hullfit::python {

/// The keywords of `_summary.Summary`.
Value value_of(const report::Summary& summary);

}  // namespace hullfit::python
