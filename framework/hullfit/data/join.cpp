// Several files as one table.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <hullfit/data/internal/name_match.hpp>
#include <hullfit/data/internal/number_buffer.hpp>
#include <hullfit/data/internal/table_data.hpp>
#include <hullfit/data/table.hpp>
#include <hullfit/sdk/errors.hpp>
#include <map>

namespace hullfit::data {
namespace {

[[noreturn]] void fail_for_column(const TableData& lacking, const TableData& having,
                                  std::size_t column) {
  throw InputError(fmt::format(
      "{0} has no column '{1}', which {2} has; records must have the same columns, and those of "
      "{0} are {3}",
      lacking.source, having.names[column], having.source, text::list_names(lacking.names)));
}

/// Puts the table's columns in the order of the first's. Columns of one name keep their order.
void align_columns(TableData& table, const TableData& first) {
  std::multimap<std::string_view, std::size_t> unused;
  for (std::size_t column = 0; column < table.names.size(); ++column)
    unused.emplace(table.names[column], column);
  std::vector<std::string> names;
  std::vector<ColumnData> columns;
  for (std::size_t column = 0; column < first.names.size(); ++column) {
    std::string_view name = first.names[column];
    if (!unused.contains(name)) {
      const std::vector<std::size_t> matches = best_matches(table.names, name);
      if (matches.size() == 1) name = table.names[matches.front()];
      // A loose match must not take a column from the one that has its very name.
      if (std::ranges::count(first.names, name) > 0) fail_for_column(table, first, column);
    }
    const auto found = unused.lower_bound(name);
    if (found == unused.end() || found->first != name) fail_for_column(table, first, column);
    names.emplace_back(name);
    columns.push_back(std::move(table.columns[found->second]));
    unused.erase(found);
  }
  if (!unused.empty()) fail_for_column(first, table, unused.begin()->second);
  table.names = std::move(names);
  table.columns = std::move(columns);
}

bool has_numbers(const Column& values) {
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!std::isnan(values[row])) return true;
  }
  return false;
}

/// A column's properties over all the files. What they disagree on keeps it from being used.
ColumnData common_properties(const std::vector<TableData>& files, std::size_t index) {
  ColumnData joined{.digits = files.front().columns[index].digits};
  const TableData* with_unit = nullptr;
  const TableData* with_kind = nullptr;
  for (const TableData& file : files) {
    const ColumnData& column = file.columns[index];
    joined.digits = mixed(joined.digits, column.digits);
    if (joined.problem.empty()) joined.problem = column.problem;
    const auto agree = [&](const TableData*& earlier, auto& common, std::string_view own,
                           std::string_view what) {
      if (earlier == nullptr) {
        earlier = &file;
        common = own;
      } else if (own != common && joined.problem.empty()) {
        joined.problem =
            fmt::format("{}, column '{}': its {} is '{}', but in {} it is '{}'", file.source,
                        file.names[index], what, own, earlier->source, common);
      }
    };
    if (!column.unit.empty()) agree(with_unit, joined.unit, column.unit, "unit");
    if (has_numbers(column.values)) agree(with_kind, joined.kind, column.kind, "kind");
  }
  return joined;
}

/// Leaves each file with its slice of the result, so that no number is held twice.
Column join_values(std::vector<TableData>& files, std::size_t index, std::size_t row_count) {
  NumberBuffer buffer;
  buffer.reserve(row_count);
  double* next = buffer.data();
  for (const TableData& file : files)
    next = std::copy_n(file.columns[index].values.data(), file.row_count, next);
  Column values = buffer.release(row_count);
  std::size_t first_row = 0;
  for (TableData& file : files) {
    file.columns[index].values = values.slice(first_row, file.row_count);
    first_row += file.row_count;
  }
  return values;
}

/// A constant has one value for the whole table, so all the files that give it must agree.
void join_constants(std::vector<Constant>& joined, const TableData& file) {
  for (const Constant& own : file.constants) {
    const auto earlier = std::ranges::find(joined, own.name, &Constant::name);
    if (earlier == joined.end()) {
      joined.push_back(own);
    } else if (!own.objection.empty()) {
      earlier->objection = own.objection;
    } else if (own.value != earlier->value && earlier->objection.empty()) {
      earlier->objection = fmt::format(
          "{}: the constant '{}' is {}, but {} in an earlier record; fit the records apart, or "
          "give it one value under 'signals'",
          file.source, own.name, own.value, earlier->value);
    }
  }
}

std::string joint_name(const std::vector<TableData>& files) {
  constexpr std::size_t most_named = 3;
  std::string name = files.front().source;
  if (files.size() > most_named) return fmt::format("{} + {} more files", name, files.size() - 1);
  for (std::size_t index = 1; index < files.size(); ++index) name += " + " + files[index].source;
  return name;
}

}  // namespace

Table Table::join(std::vector<Table> tables) {
  if (tables.size() == 1) return tables.front();
  std::vector<TableData> files;
  files.reserve(tables.size());
  for (const Table& table : tables) files.push_back(*table.data_);
  tables.clear();

  const TableData& first = files.at(0);
  TableData joined{.source = joint_name(files), .names = first.names, .aliases = first.aliases};
  for (TableData& file : files) {
    if (file.names != first.names) align_columns(file, first);
    if (joined.row_count > 0 && file.row_count > 0) joined.breaks.push_back(joined.row_count);
    for (const std::size_t row : file.breaks) joined.breaks.push_back(joined.row_count + row);
    joined.notes.insert(joined.notes.end(), file.notes.begin(), file.notes.end());
    join_constants(joined.constants, file);
    joined.parts.push_back({.first_row = joined.row_count});
    joined.row_count += file.row_count;
  }
  for (std::size_t index = 0; index < joined.names.size(); ++index) {
    joined.columns.push_back(common_properties(files, index));
    joined.columns.back().values = join_values(files, index, joined.row_count);
  }
  for (std::size_t index = 0; index < files.size(); ++index)
    joined.parts[index].table = std::make_shared<const TableData>(std::move(files[index]));
  return Table(std::make_shared<const TableData>(std::move(joined)));
}

}  // namespace hullfit::data
