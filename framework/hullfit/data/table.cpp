#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <hullfit/data/internal/gap.hpp>
#include <hullfit/data/internal/name_match.hpp>
#include <hullfit/data/internal/table_data.hpp>
#include <hullfit/data/stream.hpp>
#include <hullfit/data/table.hpp>
#include <hullfit/sdk/errors.hpp>

namespace hullfit::data {
namespace {

std::optional<std::size_t> find_alias(const TableData& data, std::string_view name) {
  std::vector<std::string> names;
  names.reserve(data.aliases.size());
  for (const Alias& alias : data.aliases) names.push_back(alias.name);
  const std::vector<std::size_t> matches = best_matches(names, name);
  if (matches.empty()) return std::nullopt;
  const Alias& first = data.aliases[matches.front()];
  for (const std::size_t match : matches) {
    if (data.aliases[match].column != first.column) return std::nullopt;
  }
  if (!first.objection.empty()) throw InputError(first.objection);
  return first.column;
}

const Constant* find_constant(const TableData& data, std::string_view name) {
  if (data.constants.empty() || std::ranges::count(data.names, name) > 0 ||
      std::ranges::any_of(data.aliases, [&](const Alias& alias) {
        return alias.name == name && alias.objection.empty();
      }))
    return nullptr;
  std::vector<const Constant*> fields;
  for (const Constant& constant : data.constants) {
    if (constant.name == name) return &constant;
    if (constant.name.ends_with("." + std::string(name))) fields.push_back(&constant);
  }
  return fields.size() == 1 ? fields.front() : nullptr;
}

std::string cause_of_gap(const TableData& data, const ColumnData& column, std::size_t row) {
  const auto quote = std::find_if(column.quotes.begin(), column.quotes.end(),
                                  [row](const Quote& other) { return other.row == row; });
  if (quote != column.quotes.end() && !quote->cause.empty()) return quote->cause;
  const std::string cell =
      quote == column.quotes.end() ? "the value" : fmt::format("'{}'", quote->text);
  const double value = column.values[row];
  if (!std::isnan(value)) return fmt::format("the value is {}", value);
  switch (gap_of(value)) {
    case Gap::missing:
      return "the value is missing";
    case Gap::empty:
      return "the cell is empty";
    case Gap::infinite:
      return cell + " is not a finite number";
    case Gap::garbled:
      return "the line is cut off or garbled";
    case Gap::ragged:
      return fmt::format("the line has {} instead of {}", counted(detail_of(value), "field"),
                         data.usual_field_count);
    default:
      return cell + " is not a number";
  }
}

/// The table of the file that holds a row, and the row's number there.
std::pair<const TableData*, std::size_t> origin_of(const TableData& data, std::size_t row) {
  if (data.parts.empty()) return {&data, row};
  const Part& part = *std::prev(std::ranges::upper_bound(data.parts, row, {}, &Part::first_row));
  return {part.table.get(), row - part.first_row};
}

TableData data_of(std::string source, std::vector<std::string> names, std::vector<Vector> columns,
                  const std::vector<Digits>& digits) {
  if (names.size() != columns.size()) {
    throw InputError(fmt::format("{}: {} for {}", source, counted(names.size(), "name"),
                                 counted(columns.size(), "column")));
  }
  TableData data{.source = std::move(source), .names = std::move(names)};
  data.row_count = columns.empty() ? 0 : columns.front().size();
  for (std::size_t column = 0; column < columns.size(); ++column) {
    if (columns[column].size() != data.row_count) {
      throw InputError(fmt::format("{}: column '{}' has {} but '{}' has {}", data.source,
                                   data.names[column], counted(columns[column].size(), "value"),
                                   data.names.front(), data.row_count));
    }
    mark_gaps(columns[column]);
    data.columns.push_back({.values = std::move(columns[column]),
                            .digits = column < digits.size() ? digits[column] : Digits::binary});
  }
  return data;
}

}  // namespace

Table::Table(std::shared_ptr<const TableData> data) : data_(std::move(data)) {}

Table Table::from_values(std::string source, std::vector<std::string> names,
                         std::vector<Vector> columns, const std::vector<Digits>& digits) {
  TableData data = data_of(std::move(source), std::move(names), std::move(columns), digits);
  return Table(std::make_shared<const TableData>(std::move(data)));
}

Table row_of_stream(std::string source, std::vector<std::string> names, VectorView cells,
                    std::size_t first_row) {
  Matrix columns;
  columns.reserve(cells.size());
  for (const double cell : cells) columns.push_back({cell});
  TableData data = data_of(std::move(source), std::move(names), std::move(columns), {});
  data.first_row = first_row;
  return Table(std::make_shared<const TableData>(std::move(data)));
}

Table Table::of_names(std::string source, const std::vector<std::string>& names) {
  return from_values(std::move(source), names, Matrix(names.size(), {0}));
}

Table Table::with_column(const std::string& name, Column values) const {
  TableData data = *data_;
  const std::size_t column = find(name).value_or(data.names.size());
  if (column == data.names.size()) data.names.push_back(name);
  data.columns.resize(data.names.size());
  data.columns[column] = {.values = std::move(values), .digits = Digits::binary};
  return Table(std::make_shared<const TableData>(std::move(data)));
}

const std::string& Table::source() const { return data_->source; }
std::size_t Table::row_count() const { return data_->row_count; }
std::size_t Table::first_row() const { return data_->first_row; }
const std::vector<std::string>& Table::names() const { return data_->names; }
const std::vector<std::string>& Table::notes() const { return data_->notes; }
const std::vector<std::size_t>& Table::breaks() const { return data_->breaks; }

std::vector<Record> Table::records() const {
  if (data_->parts.empty()) return {{source(), 0, row_count()}};
  std::vector<Record> records;
  records.reserve(data_->parts.size());
  for (const Part& part : data_->parts)
    records.push_back({part.table->source, part.first_row, part.table->row_count});
  return records;
}

std::optional<std::size_t> Table::find(std::string_view name) const {
  if (!data_->aliases.empty() && best_matches(names(), name).empty()) {
    if (const auto aliased = find_alias(*data_, name)) return aliased;
  }
  const std::vector<std::size_t> matches = matching_columns(names(), name);
  if (matches.empty()) return std::nullopt;
  if (matches.size() == 1) return matches.front();
  throw InputError(fmt::format(
      "{}: '{}' could be column {} ('{}') or column {} ('{}'); tell them apart with `names`",
      source(), name, matches[0] + 1, names()[matches[0]], matches[1] + 1, names()[matches[1]]));
}

std::optional<double> Table::constant(std::string_view name) const {
  const Constant* found = find_constant(*data_, name);
  if (found == nullptr) return std::nullopt;
  if (!found->objection.empty()) throw InputError(found->objection);
  return found->value;
}

bool Table::has_constant(std::string_view name) const {
  return find_constant(*data_, name) != nullptr;
}

Column Table::numbers(std::size_t column) const {
  const ColumnData& found = data_->columns.at(column);
  if (!found.problem.empty()) throw InputError(found.problem);
  return found.values;
}

Digits Table::digits(std::size_t column) const { return data_->columns.at(column).digits; }

bool Table::is_missing(std::size_t column, std::size_t row) const {
  const double value = data_->columns.at(column).values[row];
  return std::isnan(value) && (gap_of(value) == Gap::missing || gap_of(value) == Gap::empty);
}

std::string Table::describe_row(std::size_t row) const {
  const auto [file, own_row] = origin_of(*data_, row);
  return file->describe_row(own_row);
}

std::string Table::describe_cell(std::size_t column, std::size_t row) const {
  const auto [file, own_row] = origin_of(*data_, row);
  return fmt::format("{}, column '{}': {}", file->describe_row(own_row), file->names.at(column),
                     cause_of_gap(*file, file->columns.at(column), own_row));
}

}  // namespace hullfit::data
