#pragma once

// Finds the dialect of a log, and makes its layout.

#include <hullfit/data/text/dialects/dialect.hpp>
#include <hullfit/data/text/layout.hpp>

namespace hullfit::data {

/// Nothing for ordinary delimited text.
std::optional<Sighting> find_log(const Sample& sample, const Settings& settings);

/// `encoding` is as for `make_layout`. Throws `InputError` if the log cannot be read.
Layout make_log_layout(const Sample& sample, const Sighting& log, const Settings& settings,
                       const std::string& encoding);

/// Looks for the first row of a log in a stream, with no later lines to go by.
struct LogWatcher {
  struct Finding {
    /// Whether the general rules must leave the line alone.
    bool is_log = false;
    /// Once the rows have begun.
    std::optional<Layout> layout;
    std::size_t first_row = 0;
  };

  /// Call it after each new line.
  Finding look_at_last_line(const Sample& sample, const std::string& encoding) const;
  /// For a stream that ended before that gave a layout.
  Finding look_at_whole(const Sample& sample, const std::string& encoding) const;

  const Settings& settings;
  std::vector<std::string> wanted;
  /// The columns take these if their own names lack a wanted one.
  std::vector<std::string> spare_names;
};

}  // namespace hullfit::data
