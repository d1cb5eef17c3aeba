// A header, then rows. A stepped run has a line above each step's rows, and an AC analysis has a
// complex number in each cell but the first.
#include <algorithm>
#include <array>
#include <hullfit/data/text/dialects/dialect.hpp>

namespace hullfit::data {
namespace {

bool is_step(std::string_view line) {
  line.remove_prefix(std::min(line.size(), line.find_first_not_of(" \"")));
  return line.starts_with("Step Information:");
}

enum class Form : std::uint8_t { real, polar, cartesian };

struct Number {
  Form form = Form::real;
  /// If it is complex.
  std::array<std::string_view, 2> parts;
};

/// A complex one is written "(-3.0e+00dB,-4.5e+01°)" or "5.0e-01,-5.0e-01".
Number split_number(std::string_view cell) {
  const std::size_t comma = cell.find(',');
  if (comma == npos) return {};
  std::string_view first = cell.substr(0, comma);
  std::string_view second = cell.substr(comma + 1);
  const bool is_polar = first.starts_with('(') && first.ends_with("dB") && second.ends_with(')');
  if (is_polar) {
    first = first.substr(1, first.size() - 3);
    // The degree sign comes in any encoding.
    second = second.substr(0, second.find_last_of("0123456789") + 1);
  }
  if (first.find_first_of("eE") == npos || second.find_first_of("eE") == npos) return {};
  return {is_polar ? Form::polar : Form::cartesian, {first, second}};
}

class SpiceTranslator final : public Translator {
 public:
  SpiceTranslator(char delimiter, Form form) : delimiter_(delimiter), form_(form) {}

  LineVerdict translate(std::string_view line, std::string& row) const override {
    if (is_step(line)) {
      return {LineVerdict::Kind::boundary,
              "starts another step. All the steps are read, each as a record of its own"};
    }
    if (form_ == Form::real) {
      row = line;
      return {};
    }
    const Fields cells = split(line, delimiter_);
    for (std::size_t column = 0, count = used_count(cells); column < count; ++column) {
      const Number number = split_number(cells[column].text);
      if (number.form != (column == 0 ? Form::real : form_)) return {LineVerdict::Kind::garbled};
      if (column == 0) {
        row = cells[0].text;
      } else {
        for (const std::string_view part : number.parts) (row += delimiter_) += part;
      }
    }
    return {};
  }

 private:
  char delimiter_;
  Form form_;
};

/// With no step to show it: a trace such as V(out) or I(R1), above an axis with 14 decimals or
/// more.
bool is_plain_export(std::string_view header, std::string_view row) {
  constexpr std::size_t least_axis_size = 16;
  const std::size_t exponent = row.find_first_not_of("-.0123456789");
  return exponent != npos && exponent >= least_axis_size && row[exponent] == 'e' &&
         (header.find("\tV(") != npos || header.find("\tI(") != npos ||
          header.starts_with("Freq.\t"));
}

Sighting read_heading(const Search& search, std::optional<std::size_t> header, std::size_t below) {
  const std::vector<std::string_view>& lines = search.sample.lines;
  Sighting log{.format = "LTspice export", .first_row = below, .header = header, .is_signed = true};
  while (log.first_row < lines.size() && is_step(lines[log.first_row]))
    log.first_row = next_line(search.sample, log.first_row + 1);
  if (log.first_row == lines.size()) return log;

  const std::string_view row = lines[log.first_row];
  constexpr std::string_view delimiters = "\t;|,";
  const auto* const found =
      std::ranges::find_if(delimiters, [&](char sign) { return row.find(sign) != npos; });
  log.delimiter =
      search.settings.delimiter.value_or(found == delimiters.end() ? whitespace : *found);
  const Fields cells = split(row, log.delimiter);
  const Fields names = header ? split(lines[*header], log.delimiter) : Fields{};
  const Form form = cells.size() > 1 ? split_number(cells[1].text).form : Form::real;
  const std::size_t count = used_count(header ? names : cells);
  for (std::size_t column = 0; column < count; ++column) {
    const auto add = [&](const char* part) {
      log.columns.push_back({header ? name_of(names[column]) + part : ""});
    };
    if (column == 0 || form == Form::real) {
      add("");
    } else {
      add(form == Form::polar ? ".dB" : ".re");
      add(form == Form::polar ? ".deg" : ".im");
    }
  }
  if (form != Form::real || log.first_row > below)
    log.translator = std::make_shared<SpiceTranslator>(log.delimiter, form);
  return log;
}

}  // namespace

std::optional<Sighting> recognise_ltspice(const Search& search) {
  const Sample& sample = search.sample;
  const std::size_t end = std::min(sample.lines.size(), lines_in_view);
  std::optional<std::size_t> above;
  for (std::size_t index = next_line(sample, 0); index < end;
       index = next_line(sample, index + 1)) {
    const std::string_view line = sample.lines[index];
    if (is_step(line) || (above && is_plain_export(sample.lines[*above], line)))
      return read_heading(search, above, index);
    if (starts_like_number(line) && line.find('(') == npos) break;
    above = index;
  }
  return std::nullopt;
}

}  // namespace hullfit::data
