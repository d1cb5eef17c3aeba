#pragma once

// A study's medians in words and cells, for every form of output. The text is raw.

#include <functional>
#include <hullfit/host/study_result.hpp>
#include <hullfit/report/summary.hpp>

namespace hullfit::report {

struct StudyTable {
  std::string headline;
  std::string heading;
  /// An empty row parts two grid points.
  Grid grid;
  /// How many columns name a row; the rest hold its figures.
  std::size_t name_count = 0;
  std::vector<std::string> notes;
};

/// The tallies, but for those of an estimator that refuses everywhere.
std::vector<host::Tally> shown_tallies(const host::StudyResult& result);

/// Whether it has sets, but not every one's volume.
bool lacks_volume(const host::Tally& tally);

/// How a table's format writes a user's text, and a number that `nearest` has spelt.
struct Spelling {
  std::function<std::string(const std::string&)> text = std::identity();
  std::function<std::string(const std::string&)> number = std::identity();
};

/// Only the grid is spelt.
StudyTable tabulate(const host::StudyResult& result, const Spelling& spelling = {});

/// "Simulated data: 100 seeds, uniform errors", or "Measured data".
std::string describe_data(const host::StudyResult& result);

}  // namespace hullfit::report
