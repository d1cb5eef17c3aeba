// Four lines of heading: the station, the names, the units, and how each value was processed.
#include <algorithm>
#include <hullfit/data/text/dialects/dialect.hpp>

namespace hullfit::data {
namespace {

/// The delimiter after the signature. A spreadsheet may have changed it and dropped the quotes.
std::optional<char> delimiter_after_signature(std::string_view line) {
  line.remove_prefix(std::min(line.size(), line.find_first_not_of(" \"")));
  if (!line.starts_with("TOA5")) return std::nullopt;
  const std::size_t next = line.find_first_not_of('"', 4);
  if (next == npos || std::string_view(",;\t| ").find(line[next]) == npos) return std::nullopt;
  return line[next];
}

/// A ratio's unit may be 1.
bool holds_reading(const Fields& cells) {
  return std::ranges::any_of(cells, [](const Field& cell) {
    return cell.text != "1" && parse_cell(cell.text, {}).is_numeric();
  });
}

Sighting read_heading(const Sample& sample, std::size_t signature, char delimiter) {
  Sighting log{.format = "Campbell TOA5", .delimiter = delimiter, .is_signed = true};
  const std::size_t end = sample.lines.size();
  const auto cells_of = [&](std::size_t index) { return split(sample.lines[index], delimiter); };
  log.header = next_line(sample, signature + 1);
  log.first_row = next_line(sample, *log.header + 1);
  // Tools that rewrite such files may drop the units or the processing.
  for (int passed = 0; passed < 2 && log.first_row < end; ++passed) {
    if (holds_reading(cells_of(log.first_row))) break;
    if (passed == 0) log.units = log.first_row;
    log.first_row = next_line(sample, log.first_row + 1);
  }
  if (log.first_row >= end) return log;

  const Fields names = cells_of(*log.header);
  const Fields units = log.units ? cells_of(*log.units) : Fields{};
  for (std::size_t column = 0, count = used_count(names); column < count; ++column)
    log.columns.push_back(
        {name_of(names[column]), column < units.size() ? name_of(units[column]) : ""});
  return log;
}

}  // namespace

std::optional<Sighting> recognise_toa5(const Search& search) {
  const Sample& sample = search.sample;
  for (std::size_t index = 0; index < std::min(sample.lines.size(), lines_in_view); ++index) {
    if (const auto delimiter = delimiter_after_signature(sample.lines[index]))
      return read_heading(sample, index, search.settings.delimiter.value_or(*delimiter));
  }
  return std::nullopt;
}

}  // namespace hullfit::data
