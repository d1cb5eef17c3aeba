#pragma once

// A dialect is a kind of log that the general rules would misread or refuse. Each has a recogniser.

#include <hullfit/data/text/shape.hpp>
#include <hullfit/data/text/translator.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace hullfit::data {

/// What a recogniser has to go by.
struct Search {
  const Sample& sample;
  const Settings& settings;
  /// Then the sample's last line has just arrived, and it is the one to be recognised.
  bool is_live = false;
  /// How many columns a stream's reader looks for by name, and how many it can name by position.
  std::size_t wanted_count = 0;
  std::size_t name_count = 0;
};

struct LogColumn {
  /// As the file spells them. The name may be empty.
  std::string name;
  std::string unit;
  Role role = Role::numbers;
  /// Its cell within the sighting's `example`.
  std::string_view example;
};

/// A recogniser's answer. Lines are positions in the sample.
struct Sighting {
  std::string format;
  /// Empty if no row has come yet.
  std::vector<LogColumn> columns;
  /// Null if the rows are delimited text already.
  std::shared_ptr<const Translator> translator;
  /// Of the rows, once translated.
  char delimiter = '\t';
  /// Whether each value has its name beside it.
  bool has_labels = false;
  std::size_t first_row = 0;
  std::optional<std::size_t> header;
  std::optional<std::size_t> units;
  /// Whether the file states its dialect. Otherwise it was told from the rows, and all that stands
  /// above them is chatter.
  bool is_signed = false;
  /// For those: a typical row, how many are like it, and how many a stream must show.
  std::string_view example;
  std::size_t like_rows = 0;
  std::size_t like_rows_needed = 0;
  std::vector<std::string> notes;
  /// Why it cannot be read, if it cannot.
  std::string objection;
};

/// Campbell Scientific's TOA5.
std::optional<Sighting> recognise_toa5(const Search& search);
/// LTspice's "Export data as text".
std::optional<Sighting> recognise_ltspice(const Search& search);
/// Serial lines such as "u:1.25 y:3.5", with or without a monitor's timestamps.
std::optional<Sighting> recognise_labelled(const Search& search);
/// Delimited lines after a serial monitor's timestamps, such as "12:00:01.250 -> 1,3".
std::optional<Sighting> recognise_stamped(const Search& search);

/// A signature stands within this many lines of the top, and a stream is judged by its last so
/// many.
inline constexpr std::size_t lines_in_view = 64;

/// So many like lines are rows, though each alone might be a start-up message.
inline constexpr std::size_t rows_beyond_doubt = 3;

inline bool is_blank_or_comment(std::string_view line) {
  return trimmed(line).empty() || comment_marker_size(line) > 0;
}

/// The first line from `index` on that is neither blank nor a comment, or else the sample's size.
inline std::size_t next_line(const Sample& sample, std::size_t index) {
  while (index < sample.lines.size() && is_blank_or_comment(sample.lines[index])) ++index;
  return index;
}

}  // namespace hullfit::data
