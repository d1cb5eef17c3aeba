#include "page.hpp"

#include <fmt/core.h>

#include <sstream>

#include "chart.hpp"

namespace hullfit::report {
namespace {

#include "page_script.inc"
#include "page_style.inc"

constexpr std::size_t most_pipeline_bytes = 60'000;

std::string listing_of(const std::string& text) {
  std::istringstream lines(text.starts_with("\xEF\xBB\xBF") ? text.substr(3) : text);
  std::string out;
  for (std::string line; std::getline(lines, line);) {
    if (line.ends_with('\r')) line.pop_back();
    const std::string safe = escaped(line);
    if (out.size() + safe.size() > most_pipeline_bytes) return out + "… (the rest is left out)\n";
    out += safe + '\n';
  }
  return out;
}

}  // namespace

std::string list_of(const std::vector<std::string>& notes) {
  std::string items;
  for (const std::string& note : notes) items += "<li>" + escaped(note) + "</li>";
  return items.empty() ? "" : "<ul>" + items + "</ul>\n";
}

std::string table_of(const Grid& grid) {
  std::string out = "<div class=\"scroll\"><table><thead>";
  for (const auto& row : grid) {
    const bool is_header = &row == grid.data();
    if (!row.empty()) out += "<tr>";
    for (const std::string& cell : row) {
      // A row's only cell is a remark, which must not widen the first column of numbers.
      const bool spans = row.size() == 2 && grid.front().size() > 2 && &cell != row.data();
      out += fmt::format("<{0}{2}>{1}</{0}>", is_header || &cell == row.data() ? "th" : "td",
                         escaped(cell),
                         spans ? fmt::format(" colspan=\"{}\"", grid.front().size() - 1) : "");
    }
    out += row.empty() ? "</tbody><tbody>" : is_header ? "</tr></thead><tbody>" : "</tr>\n";
  }
  return out + "</tbody></table></div>\n";
}

std::string page_of(const std::string& source, const std::string& body,
                    const std::string& pipeline_text) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
      "'unsafe-inline'; script-src 'unsafe-inline'\">\n"
      "<title>hullfit: "
      "{}</title>\n<style>\n{}</style>\n</head>\n<body>\n{}<h2>Pipeline</h2>\n<pre>{}</pre>\n"
      "<p>Made by hullfit {}.</p>\n<script>\n{}</script>\n</body>\n</html>\n",
      escaped(source), page_style, body, listing_of(pipeline_text), host::version(), page_script);
}

}  // namespace hullfit::report
