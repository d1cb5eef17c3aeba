#include <fmt/format.h>

#include <algorithm>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/internal/name_match.hpp>
#include <hullfit/data/text/encoding.hpp>
#include <hullfit/data/text/header_line.hpp>
#include <hullfit/data/text/layout.hpp>
#include <hullfit/text/printable.hpp>

namespace hullfit::data {

std::string delimiter_name(char delimiter) {
  switch (delimiter) {
    case '\t':
      return "tab";
    case ',':
      return "comma";
    case ';':
      return "semicolon";
    case whitespace:
      return "spaces";
    case no_delimiter:
      return "none (one column)";
    default:
      return {delimiter};
  }
}

namespace {

class LayoutMaker {
 public:
  LayoutMaker(const Sample& sample, const Shape& shape, const Heading& heading,
              const Settings& settings)
      : sample_(sample),
        shape_(shape),
        heading_(heading),
        settings_(settings),
        header_(cells_of(heading.names)),
        code_page_(guess_code_page(heading.names ? sample.lines[*heading.names] : "")) {
    table_.source = settings.source;
    table_.line_word = sample.is_grid ? "sheet row" : "line";
    table_.usual_field_count = shape.fields;
  }

  Layout make(const std::string& encoding) {
    const std::size_t count = count_columns();
    table_.columns.resize(count);
    name_columns();
    if (settings_.options.names.empty()) add_aliases();
    add_facts(encoding);
    add_notes();
    // Only remarks at the end of a row may be left off.
    std::size_t least = std::min(shape_.fields, count);
    while (least > 0 && shape_.role(least - 1) == Role::text) --least;
    return {shape_,
            least,
            sample_.line_number(heading_.first_row),
            std::move(table_),
            heading_.names.has_value(),
            count_empty_rows_above()};
  }

 private:
  std::size_t count_empty_rows_above() const {
    std::size_t top = heading_.first_row;
    while (top > 0 && used_count(split(sample_.lines[top - 1], shape_.delimiter)) == 0) --top;
    return heading_.first_row - top;
  }

  Fields cells_of(std::optional<std::size_t> index) const {
    return index ? header_cells(sample_.lines[*index], shape_).value_or(Fields{}) : Fields{};
  }

  std::string place(std::size_t index) const {
    return fmt::format("{} {}", table_.line_word, sample_.line_number(index));
  }

  std::string quoted_place(std::size_t index) const {
    return fmt::format("{} ('{}')", place(index), excerpt(trimmed(sample_.lines[index])));
  }

  std::string text_of(const Fields& cells, std::size_t column) const {
    return column < cells.size() ? to_utf8(name_of(cells[column]), code_page_) : "";
  }

  std::size_t count_columns() const {
    const std::size_t count = std::max(shape_.roles.size(), used_count(header_));
    const std::size_t given = settings_.options.names.size();
    if (std::max(count, given) > limits::columns) {
      settings_.fail(fmt::format("it has more than the limit of {} columns", limits::columns));
    }
    if (given > 0 && (given < shape_.numeric_extent() || given > std::max(count, shape_.fields))) {
      settings_.fail(fmt::format("{} given in `names`, but {} has {}", counted(given, "name"),
                                 quoted_place(heading_.first_row), counted(count, "column")));
    }
    if (given == 0 && heading_.title && shape_.delimiter != whitespace) refuse_short_header();
    return std::max(count, given);
  }

  void refuse_short_header() const {
    const std::size_t index = *heading_.title;
    const Tally line = shape_.tally(shape_.split(sample_.lines[index]));
    if (index + 1 < heading_.first_row || line.used < 2 || line.numbers > 0) return;
    if (line.used >= shape_.roles.size()) return;
    settings_.fail(fmt::format(
        "{} has {} but the rows below have {} fields; give `names`, or `skip` if it is no header{}",
        quoted_place(index), counted(line.used, "name"), shape_.roles.size(),
        shape_.delimiter == ',' ? ". Decimal commas need quotes or another delimiter" : ""));
  }

  void name_columns() {
    const std::vector<std::string>& given = settings_.options.names;
    const Fields units = cells_of(heading_.units);
    for (std::size_t column = 0; column < table_.columns.size(); ++column) {
      const std::string name = column < given.size() ? given[column] : text_of(header_, column);
      table_.names.push_back(name.empty() ? positional_name(column) : name);
      std::string unit = text_of(units, column);
      if (unit.size() >= 2 && (unit[0] == '(' || unit[0] == '[') &&
          (unit.back() == ')' || unit.back() == ']')) {
        unit = unit.substr(1, unit.size() - 2);
      }
      table_.columns[column].unit = unit;
    }
  }

  void add_aliases() {
    if (!heading_.names) return;
    const std::string_view line = sample_.lines[*heading_.names];
    const bool is_comment = comment_marker_size(line) > 0;
    const auto add = [&](std::string name, std::size_t column, std::string objection = {}) {
      if (!name.empty()) table_.aliases.push_back({std::move(name), column, std::move(objection)});
    };
    if (is_comment) add(text_of(shape_.split(line), 0), 0);  // The marker may belong, as in %RH.
    const Fields units = cells_of(heading_.units);
    const Fields rival = cells_of(heading_.rival);
    const Fields remark = cells_of(heading_.remark);
    const std::string objection =
        !heading_.rival
            ? ""
            : fmt::format(
                  "{}: {} stands between the names on {} and the numbers; if it is not a "
                  "data row, pass over both with `skip: {}` and give `names`",
                  table_.source, quoted_place(*heading_.names), place(*heading_.rival),
                  sample_.line_number(*heading_.names + 1) - 1);
    for (std::size_t column = 0; column < table_.columns.size(); ++column) {
      // A comment may be prose, and what passed for units may be names such as V and A.
      if (is_comment || heading_.remark) add(positional_name(column), column);
      add(text_of(remark, column), column);
      add(text_of(units, column), column);
      add(text_of(rival, column), column, objection);
      if (column >= header_.size() || text::is_utf8(header_[column].text)) continue;
      for (const char* code_page : common_code_pages) {
        add(to_utf8(name_of(header_[column]), code_page), column);
      }
    }
  }

  void add_facts(const std::string& encoding) {
    std::vector<Fact>& facts = table_.facts;
    if (!sample_.is_grid) {
      const std::string_view header = heading_.names ? sample_.lines[*heading_.names] : "";
      facts.emplace_back("format", "delimited text");
      facts.emplace_back("encoding", describe_encoding(encoding, header));
      facts.emplace_back("delimiter", delimiter_name(shape_.delimiter));
    }
    const std::size_t skipped =
        sample_.line_number(heading_.names.value_or(heading_.first_row)) - 1;
    if (skipped > 0) facts.emplace_back("skipped", counted(skipped, table_.line_word));
    facts.emplace_back("header", heading_.names ? place(*heading_.names) : "none");
    if (heading_.units) facts.emplace_back("units", place(*heading_.units));
  }

  /// A line of the preamble that looks like a row of this table or of another.
  std::optional<std::size_t> find_numbers_above() const {
    for (std::size_t index = 0; index < heading_.names.value_or(heading_.first_row); ++index) {
      if (shape_.is_comment(sample_.lines[index])) continue;
      const Fields cells = shape_.split(sample_.lines[index]);
      const Tally line = shape_.tally(cells);
      if (line.numbers > 0 && line.texts == 0 && !line.has_text_in_empty_column &&
          (line.starts_with_text ? shape_.role(0) == Role::text && line.used == shape_.roles.size()
                                 : line.used > 1)) {
        return index;
      }
    }
    return std::nullopt;
  }

  void add_notes() {
    const auto note = [&](std::size_t index, std::string_view remark) {
      table_.notes.push_back(fmt::format("{}: {} {}", table_.source, quoted_place(index), remark));
    };
    const std::optional<std::size_t> numbers = find_numbers_above();
    if (numbers) note(*numbers, "holds numbers, but is above the table and was left out");
    if (heading_.title && !numbers) note(*heading_.title, "is above the data and was left out");
    if (heading_.is_doubtful || (heading_.rival && !settings_.options.names.empty())) {
      note(*heading_.names, "was read as the header, not as a data row");
    }
    const std::string_view first_row = trimmed(sample_.lines[heading_.first_row]);
    if (shape_.delimiter == no_delimiter && settings_.conventions.decimal == 0 &&
        settings_.options.names.empty() && first_row.find_first_of(", ") != npos &&
        first_row.find_first_not_of("-0123456789, ") == npos) {
      note(heading_.first_row, "was read as one number; if it is several, set `delimiter`");
    }
    if (heading_.names || !settings_.options.names.empty() || shape_.roles.size() < 3) return;
    const Fields first = shape_.split(sample_.lines[heading_.first_row]);
    for (std::size_t column = 0; column < first.size(); ++column) {
      if (first[column].text != std::to_string(column)) return;
    }
    note(heading_.first_row, "was read as a data row; if it numbers the columns, `skip` it");
  }

  const Sample& sample_;
  const Shape& shape_;
  const Heading& heading_;
  const Settings& settings_;
  Fields header_;
  const char* code_page_;
  TableData table_;
};

}  // namespace

Layout make_layout(const Sample& sample, const Shape& shape, const Heading& heading,
                   const Settings& settings, const std::string& encoding) {
  return LayoutMaker(sample, shape, heading, settings).make(encoding);
}

}  // namespace hullfit::data
