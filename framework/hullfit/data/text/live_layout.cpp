#include <algorithm>
#include <hullfit/data/internal/name_match.hpp>
#include <hullfit/data/text/encoding.hpp>
#include <hullfit/data/text/header_line.hpp>
#include <hullfit/data/text/live_layout.hpp>

namespace hullfit::data {
namespace {

/// Where each wanted name is, or nothing if one is absent.
std::vector<std::size_t> positions_of(const std::vector<std::string>& wanted,
                                      const std::vector<std::string>& names) {
  std::vector<std::size_t> positions;
  for (const std::string& name : wanted) {
    const std::vector<std::size_t> matches = matching_columns(names, name);
    if (matches.empty()) return {};
    positions.push_back(matches.front());
  }
  return positions;
}

/// The shape of one row. The wanted columns hold numbers, whatever this row has there.
Shape shape_of(std::string_view line, char delimiter, const std::vector<std::size_t>& wanted) {
  const Fields cells = split(line, delimiter);
  Shape shape{.delimiter = delimiter, .fields = cells.size()};
  for (std::size_t column = 0; column < used_count(cells); ++column) {
    const Cell cell = parse_cell(cells[column].text, {});
    shape.roles.push_back(cell.is_text() ? Role::text : Role::nothing);
    if (cell.is_numeric()) shape.roles.back() = Role::numbers;
  }
  for (const std::size_t column : wanted) {
    shape.roles.resize(std::max(shape.roles.size(), column + 1));
    shape.roles[column] = Role::numbers;
  }
  shape.has_quoted_first_column = line.starts_with('"');
  return shape;
}

bool is_plain_row(const Shape& shape) {
  return shape.numeric_count() > 0 && std::ranges::count(shape.roles, Role::text) == 0;
}

}  // namespace

FirstRowWatcher::FirstRowWatcher(const Settings& settings, std::vector<std::string> wanted,
                                 const std::vector<std::string>& positional_names)
    : settings_(settings),
      wanted_(std::move(wanted)),
      positional_count_(positional_names.size()),
      positional_wanted_(positions_of(wanted_, positional_names)) {}

std::optional<FirstRowWatcher::Finding> FirstRowWatcher::look_at_last_line(const Sample& sample) {
  const std::size_t index = sample.lines.size() - 1;
  const Sample line{.lines = {sample.lines.back()}};
  if (std::optional<Header> header = as_header(line, index)) {
    // A comment under the header may well mention the columns.
    const bool is_remark = header_ && comment_marker_size(line.lines[0]) > 0 &&
                           comment_marker_size(sample.lines[header_->index]) == 0;
    if (!is_remark) header_ = std::move(header);
    return std::nullopt;
  }
  if (comment_marker_size(line.lines[0]) > 0) return std::nullopt;
  if (const std::optional<Body> body = below_header(sample)) {
    return Finding{body->shape, heading_below(header_->index, sample, *body)};
  }
  const std::optional<Body> body = by_itself(sample, line);
  if (!body) return std::nullopt;
  const Heading heading = find_heading(sample, *body, !settings_.options.names.empty());
  if (heading.first_row > index) return std::nullopt;
  return Finding{body->shape, heading};
}

bool FirstRowWatcher::ends_in_header(const Sample& sample) const {
  if (!header_) return false;
  const Body body{shape_of("", header_->delimiter, header_->wanted_positions), sample.lines.size()};
  return heading_below(header_->index, sample, body).first_row == sample.lines.size();
}

std::optional<FirstRowWatcher::Header> FirstRowWatcher::as_header(const Sample& line,
                                                                  std::size_t index) const {
  const std::string_view text = line.lines[0].substr(comment_marker_size(line.lines[0]));
  for (const char delimiter : delimiters_to_try(line, settings_)) {
    const Fields cells = split(text, delimiter);
    std::vector<std::string> names;
    for (const Field& cell : cells) names.push_back(to_utf8(name_of(cell), guess_code_page(text)));
    std::vector<std::size_t> positions = positions_of(wanted_, names);
    if (positions.empty() || used_count(cells) == 0 || is_plain_row(shape_of(text, delimiter, {})))
      continue;
    const std::size_t count = used_count(cells);
    const bool ends_in_remark = is_listed(lower_case(cells[count - 1].text),
                                          " comment comments note notes remark remarks ");
    return Header{index, delimiter, count, ends_in_remark, std::move(positions)};
  }
  return std::nullopt;
}

std::optional<Body> FirstRowWatcher::below_header(const Sample& sample) const {
  if (!header_) return std::nullopt;
  const std::string_view line = sample.lines.back();
  const Fields cells = split(line, header_->delimiter);
  Shape shape = shape_of(line, header_->delimiter, header_->wanted_positions);
  if (used_count(cells) == 0 || is_rule(line) || holds_units(cells, shape)) return std::nullopt;
  const std::size_t count = header_->name_count;
  if (used_count(cells) <= count && cells.size() + (header_->ends_in_remark ? 1 : 0) >= count) {
    return Body{std::move(shape), sample.lines.size() - 1};
  }
  // A line of another width is a damaged row if it starts as one. If it is text, or the header may
  // be prose that happens to mention the columns, the following lines decide.
  const bool is_sure_header =
      header_->delimiter != whitespace && comment_marker_size(sample.lines[header_->index]) == 0;
  if (!is_sure_header || shape.has_quoted_first_column ||
      !parse_cell(cells[0].text, {}).is_numeric()) {
    return std::nullopt;
  }
  shape.fields = count;
  shape.roles.resize(count);
  std::ranges::replace(shape.roles, Role::text, Role::nothing);
  return Body{std::move(shape), sample.lines.size() - 1};
}

std::optional<Body> FirstRowWatcher::by_itself(const Sample& sample, const Sample& line) const {
  // The line above, if it is a header, helps to choose the delimiter.
  const std::size_t index = sample.lines.size() - 1;
  if (!find_body(line, settings_)) return std::nullopt;
  Sample recent = line;
  if (index > 0) recent.lines.insert(recent.lines.begin(), sample.lines[index - 1]);
  const char delimiter = find_body(recent, settings_).value_or(Body{}).shape.delimiter;

  const Shape seen = shape_of(line.lines[0], delimiter, {});
  const std::size_t count = seen.roles.size();
  if (seen.numeric_count() == 0) return std::nullopt;

  const bool suits_names = !positional_wanted_.empty() && count == positional_count_;
  const bool has_wanted_numbers =
      suits_names && std::ranges::all_of(positional_wanted_, [&](std::size_t column) {
        return seen.role(column) == Role::numbers;
      });
  const bool is_delimited_row = delimiter != whitespace && seen.role(0) != Role::text;
  const bool is_wide_enough =
      seen.fields >= std::max(wanted_.size(), settings_.options.names.size());
  if (!has_wanted_numbers && !(is_wide_enough && (is_plain_row(seen) || is_delimited_row))) {
    return std::nullopt;
  }
  return Body{suits_names ? shape_of(line.lines[0], delimiter, positional_wanted_) : seen, index};
}

}  // namespace hullfit::data
