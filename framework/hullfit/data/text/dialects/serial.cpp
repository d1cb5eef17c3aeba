#include <algorithm>
#include <hullfit/data/internal/name_match.hpp>
#include <hullfit/data/text/dialects/serial.hpp>
#include <hullfit/data/text/header_line.hpp>

namespace hullfit::data {
namespace {

/// Removes the start of the text if it has that form, in which 0 stands for any digit.
bool take_form(std::string_view& text, std::string_view form) {
  const auto fits = [](char wanted, char letter) {
    return wanted == '0' ? is_digit(letter) : wanted == letter;
  };
  if (!std::ranges::equal(form, text.substr(0, form.size()), fits)) return false;
  text.remove_prefix(form.size());
  return true;
}

}  // namespace

SerialLine split_stamp(std::string_view line) {
  line = trimmed(line);
  std::string_view rest = line;
  const bool is_bracketed = take_form(rest, "[");
  const std::string_view start = rest;
  if (!take_form(rest, "0000-00-00 ")) take_form(rest, "0000-00-00T");
  if (!take_form(rest, "00:00:00") && !take_form(rest, "0:00:00")) return {{}, line};
  if (take_form(rest, ".0") || take_form(rest, ",0") || take_form(rest, ":000"))
    rest.remove_prefix(std::min(rest.size(), rest.find_first_not_of("0123456789")));
  const std::string_view stamp = start.substr(0, start.size() - rest.size());
  const bool is_closed = is_bracketed ? take_form(rest, "]") : take_form(rest, " >");
  const bool has_arrow = take_form(rest, " ->");
  if (!has_arrow && !(is_closed && (rest.empty() || rest[0] == ' '))) return {{}, line};
  return {stamp, trimmed(rest)};
}

void append_stamp(std::string& row, std::string_view stamp) {
  ((row += '"') += stamp) += '"';
  // Some monitors put a comma or a third colon before the fraction.
  const std::size_t mark = row.find_last_of(":,");
  if (stamp.find(',') != npos || std::ranges::count(stamp, ':') == 3) row[mark] = '.';
}

void add_stamp_column(std::vector<LogColumn>& columns, std::string_view example) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const LogColumn& column : columns) names.push_back(column.name);
  const auto is_free = [&](std::string_view name) { return matching_columns(names, name).empty(); };
  const char* name = is_free("time") ? "time" : is_free("timestamp") ? "timestamp" : "";
  columns.insert(columns.begin(), {.name = name, .example = example});
}

LineVerdict judge_chatter(std::string_view payload) {
  if (is_rule(payload) || comment_marker_size(payload) > 0) return {LineVerdict::Kind::ignored};
  return {LineVerdict::Kind::boundary, "is no row, and was left out as a break in the record"};
}

}  // namespace hullfit::data
