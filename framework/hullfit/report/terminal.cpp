#include <hullfit/report/terminal.hpp>
#include <hullfit/text/printable.hpp>
#include <utility>

namespace hullfit::report {
namespace {

constexpr std::size_t gap = 3;
/// However narrow the terminal, a cell that spans columns gets this much room.
constexpr std::size_t least_span = 40;

void add_notes(std::string& out, const std::vector<std::string>& notes, std::size_t width) {
  if (!notes.empty()) out += '\n';
  for (const std::string& note : notes) out += wrapped(note, 4, width).substr(2);
}

}  // namespace

std::string wrapped(std::string_view paragraph, std::size_t indent, std::size_t width) {
  const std::string safe = text::printable(paragraph);
  std::string out(indent, ' ');
  std::size_t used = indent;
  for (std::size_t start = 0; start < safe.size();) {
    const std::size_t end = std::min(safe.find(' ', start), safe.size());
    const std::string_view word = std::string_view(safe).substr(start, end - start);
    const std::size_t length = text::display_width(word);
    if (used > indent) {
      const bool fits = used + 1 + length <= width;
      out += fits ? " " : "\n" + std::string(indent, ' ');
      used = fits ? used + 1 : indent;
    }
    out += word;
    used += length;
    start = end + 1;
  }
  return out + '\n';
}

std::string to_text(const Grid& grid, std::size_t width) {
  const auto spans = [&](const std::vector<std::string>& row) {
    return row.size() == 2 && grid.front().size() > 2;
  };
  std::vector<std::size_t> widths;
  for (const auto& row : grid) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < (spans(row) ? 1 : row.size()); ++i)
      widths[i] = std::max(widths[i], text::display_width(row[i]));
  }
  std::string out;
  for (std::size_t first = 1, end = 1; first < widths.size(); first = end) {
    for (std::size_t used = 2 + widths[0]; end < widths.size(); ++end) {
      used += gap + widths[end];
      if (used > width && end > first) break;
    }
    if (first > 1) out += '\n';
    bool owes_blank = false;
    for (const auto& row : grid) {
      owes_blank = owes_blank || row.empty();
      if (row.size() <= first) continue;
      if (std::exchange(owes_blank, false)) out += '\n';
      std::string line = "  ";
      for (std::size_t i = 0; i < std::min(end, row.size()); i = i == 0 ? first : i + 1) {
        if (i == 1 && spans(row)) {
          const std::size_t indent = 2 + widths[0] + gap;
          line += wrapped(row[i], indent, std::max(width, indent + least_span)).substr(indent);
          line.pop_back();
        } else {
          line += text::printable(row[i]) +
                  std::string(widths[i] + gap - text::display_width(row[i]), ' ');
        }
      }
      out += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
    }
  }
  return out;
}

std::string to_text(const Summary& summary, std::size_t width) {
  std::string out = wrapped(summary.headline, 0, width);
  add_notes(out, summary.notes, width);
  for (const Group& group : summary.groups) {
    out += '\n' + wrapped(group.heading, 0, width) + '\n' + to_text(group.grid, width);
    add_notes(out, group.notes, width);
  }
  add_notes(out, summary.refusals, width);
  return out;
}

}  // namespace hullfit::report
