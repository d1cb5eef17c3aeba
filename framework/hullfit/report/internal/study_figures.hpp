#pragma once

#include <hullfit/host/study_result.hpp>

#include "chart.hpp"

namespace hullfit::report {

struct StudyFigures {
  /// For each measure, a chart at each combination of the values that are not along the x axis.
  std::vector<Chart> charts;
  /// How many suit a row of a sheet.
  std::size_t columns = 1;
};

StudyFigures figures_of(const host::StudyResult& result);

}  // namespace hullfit::report
