#include <array>
#include <charconv>
#include <hullfit/report/csv.hpp>
#include <hullfit/text/printable.hpp>

namespace hullfit::report {

std::string csv_text(std::string_view text) {
  std::string safe = text::printable(text);
  const std::size_t first = safe.find_first_not_of(' ');
  if (first != std::string::npos && safe.find_first_of("=+-@") == first) safe.insert(0, "'");
  if (safe.find_first_of(",;\"") == std::string::npos) return safe;
  std::string quoted = "\"";
  for (const char letter : safe) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

void append_csv_number(std::string& line, double value) {
  std::array<char, 32> digits{','};
  line.append(digits.data(),
              std::to_chars(digits.data() + 1, digits.data() + digits.size(), value).ptr);
}

std::string csv_header(const analysis::Answers& answers) {
  std::string line = "row";
  for (const std::string& name : answers.columns) line += ',' + csv_text(name);
  return line + '\n';
}

std::string csv_lines(const analysis::Answers& answers) {
  std::string lines;
  auto cell = answers.cells.begin();
  for (const std::size_t row : answers.rows) {
    lines += std::to_string(row);
    for (std::size_t i = 0; i < answers.columns.size(); ++i) append_csv_number(lines, *cell++);
    lines += '\n';
  }
  return lines;
}

}  // namespace hullfit::report
