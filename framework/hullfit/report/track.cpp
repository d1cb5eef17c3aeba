#include <hullfit/report/csv.hpp>
#include <hullfit/report/track.hpp>

namespace hullfit::report {
namespace {

/// About a plot's width in pixels.
constexpr std::size_t most_stretches = 600;
constexpr std::size_t most_listed_conflicts = 30;

}  // namespace

std::string track_csv_header(const std::vector<std::string>& names) {
  std::string line = "row";
  for (const std::string& name : names)
    line += ',' + csv_text(name + "_lower") + ',' + csv_text(name + "_upper");
  return line + ",event\n";
}

void append_track_line(std::string& lines, std::size_t row, const Box& intervals, bool conflict) {
  lines += std::to_string(row);
  for (const Interval side : intervals) {
    for (const double end : {side.lower, side.upper})
      append_csv_number(lines, side.is_empty() ? std::nan("") : end);
  }
  lines += conflict ? ",conflict\n" : ",\n";
}

void TrackRecord::absorb(Stretch stretch) {
  if (stretches_.empty() ||
      stretches_.back().first_row / rows_per_stretch_ != stretch.first_row / rows_per_stretch_) {
    stretches_.push_back(std::move(stretch));
    return;
  }
  Stretch& latest = stretches_.back();
  latest.last_row = stretch.last_row;
  latest.hull = hull(std::move(latest.hull), stretch.hull);
  if (latest.conflict_row == 0) latest.conflict_row = stretch.conflict_row;
}

void TrackRecord::add(std::size_t row, const Box& intervals, bool conflict) {
  if (!is_empty(intervals)) last_ = intervals;
  if (conflict && ++conflict_count_ <= most_listed_conflicts) conflict_rows_.push_back(row);
  absorb({row, row, intervals, conflict ? row : 0});
  while (stretches_.size() > most_stretches) {
    rows_per_stretch_ *= 2;
    for (Stretch& each : std::exchange(stretches_, {})) absorb(std::move(each));
  }
}

}  // namespace hullfit::report
