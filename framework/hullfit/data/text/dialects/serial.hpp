#pragma once

// What the dialects of a serial port share.

#include <hullfit/data/text/dialects/dialect.hpp>

namespace hullfit::data {

struct SerialLine {
  /// Empty if the monitor wrote none.
  std::string_view stamp;
  /// What the device sent, without padding.
  std::string_view payload;
};

/// Takes off "12:00:01.250 -> " (Arduino), "12:00:01.250 > " (PlatformIO) or "[12:00:01.250] ".
/// A date such as 2024-02-01 may come before the time.
SerialLine split_stamp(std::string_view line);

/// Appends the stamp as one cell.
void append_stamp(std::string& row, std::string_view stamp);

/// Puts the stamps' column first, under a name that the device does not use.
void add_stamp_column(std::vector<LogColumn>& columns, std::string_view example);

/// For a line among the rows that has no reading. A message may stand for a lost sample or a
/// restart, so no lag crosses it.
LineVerdict judge_chatter(std::string_view payload);

}  // namespace hullfit::data
