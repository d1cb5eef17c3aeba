#pragma once

// A run in words and cells, for the terminal and the HTML report alike. The text is raw: whoever
// shows it escapes it.

#include <hullfit/host/run.hpp>
#include <string>
#include <vector>

namespace hullfit::report {

/// The first row names the columns, and the first column the rows. A row with only one cell after
/// its name lets that cell span the columns.
using Grid = std::vector<std::vector<std::string>>;

/// The estimators of one meaning.
struct Group {
  std::string heading;
  Grid grid;
  std::vector<std::string> notes;
};

struct Summary {
  std::string headline;
  std::vector<std::string> notes;
  std::vector<Group> groups;
  std::vector<std::string> refusals;
};

Summary summarize(const host::Run& run);

/// What went wrong and what would help, for an outcome whose status is not ok.
std::string explain(const host::Outcome& outcome, const host::Run& run);
/// The same for a run that has a `conflict`.
std::string explain_conflict(const host::Run& run);

}  // namespace hullfit::report
