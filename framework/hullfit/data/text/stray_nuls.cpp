#include <algorithm>
#include <hullfit/data/text/fields.hpp>
#include <hullfit/data/text/stray_nuls.hpp>

namespace hullfit::data {

NulHarm blank_out_nuls(std::string& line) {
  // A longer run is no filling of a line's buffer.
  constexpr std::size_t longest_filling = 64;
  constexpr std::string_view blanks(" \0", 2);
  const auto is_delimiter = [](char letter) {
    return std::string_view(" \t,;|:=").find(letter) != npos;
  };
  const std::size_t first = line.find_first_not_of(blanks);
  const std::size_t last = line.find_last_not_of(blanks);
  NulHarm harm = NulHarm::none;
  for (std::size_t start = line.find('\0'); start != npos;) {
    const std::size_t end = std::min(line.size(), line.find_first_not_of('\0', start));
    const std::size_t size = end - start;
    const bool is_inside = start > first && start < last;
    if (start < first) {
      if (size > longest_filling) harm = NulHarm::rows_lost_above;
    } else if (size > (is_inside ? 1 : longest_filling)) {
      return NulHarm::garbled;
    }
    if (!is_inside || is_delimiter(line[start - 1]) || is_delimiter(line[end]))
      line.replace(start, size, size, ' ');
    start = line.find('\0', end);
  }
  return harm;
}

std::string_view without_stray_nuls(std::string_view line, std::deque<std::string>& store) {
  if (line.find('\0') == npos) return line;
  blank_out_nuls(store.emplace_back(line));
  return store.back();
}

}  // namespace hullfit::data
