#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <hullfit/data/arrays/array_table.hpp>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/internal/name_match.hpp>
#include <hullfit/data/text/fields.hpp>
#include <hullfit/text/names.hpp>
#include <iterator>
#include <map>
#include <optional>
#include <set>

namespace hullfit::data {
namespace {

bool is_series(const Array& array) { return array.numbers.values.size() > 1; }

bool is_scalar(const Array& array) { return array.numbers.values.size() == 1; }

template <class Predicate>
Arrays filtered(const Arrays& arrays, Predicate is_kept) {
  Arrays kept;
  std::ranges::copy_if(arrays, std::back_inserter(kept), is_kept);
  return kept;
}

std::string describe(const Array& array) {
  if (!array.obstacle.empty()) return fmt::format("'{}' ({})", array.name, array.obstacle);
  return fmt::format("'{}' ({}x{})", array.name, array.rows, array.columns);
}

std::string list(const Arrays& arrays) {
  std::vector<std::string> descriptions;
  for (const Array& array : arrays) descriptions.push_back(describe(array));
  return text::list_names(descriptions);
}

/// `wanted` is one name or several with commas. A struct's name takes all that it holds.
Arrays select(const Arrays& arrays, const std::string& wanted, const Settings& settings) {
  Arrays chosen;
  for (const Field& field : split(wanted, ',')) {
    const std::string name(field.text);
    Arrays found = filtered(arrays, [&](const Array& array) {
      return array.name == name || array.name.starts_with(name + '.') ||
             (array.is_element && array.name.starts_with(name + '('));
    });
    if (found.empty()) {
      found = filtered(
          arrays, [&](const Array& array) { return std::ranges::count(array.labels, name) > 0; });
    }
    if (found.empty()) {
      settings.fail(fmt::format("it has no variable '{}'; it holds {}", name,
                                arrays.empty() ? "none" : list(arrays)));
    }
    std::ranges::move(found, std::back_inserter(chosen));
  }
  return chosen;
}

/// Makes samples run down the rows: for a row vector, and where `names` or the others say so.
void orient(Arrays& series, std::size_t name_count, std::optional<std::size_t> known_length = {}) {
  std::size_t vector_length = 0;
  for (Array& array : series) {
    const bool is_one_sample = series.size() == 1 && name_count == array.columns;
    if (array.rows == 1 && !is_one_sample) array.transpose();
    if (array.columns == 1) vector_length = std::max(vector_length, array.rows);
  }
  for (Array& array : series) {
    const bool suits_names = series.size() == 1 && name_count == array.rows;
    const bool suits_vectors = known_length.value_or(vector_length) == array.columns;
    if ((suits_names || suits_vectors) && array.rows < array.columns) array.transpose();
  }
}

/// The greatest length, if that is plainly the record's.
std::optional<std::size_t> record_length(const Arrays& series, bool must_keep_all) {
  std::map<std::size_t, std::size_t> counts;
  for (const Array& array : series) ++counts[array.rows];
  if (counts.empty()) return std::nullopt;
  const auto [rows, count] = *counts.rbegin();
  return counts.size() == 1 || (count >= 2 && !must_keep_all) ? std::optional(rows) : std::nullopt;
}

std::size_t keep_length(Arrays& series, std::size_t rows) {
  std::erase_if(series, [rows](const Array& array) { return array.rows != rows; });
  std::size_t width = 0;
  for (const Array& array : series) width += array.columns;
  return width;
}

/// The series that become columns, all of one length.
Arrays choose_record(Arrays series, const Settings& settings) {
  const std::size_t name_count = settings.options.names.size();
  const bool must_keep_all = settings.options.variable.value_or("").find(',') != npos;
  std::optional<std::size_t> rows;
  if (!must_keep_all && std::ranges::any_of(series, &Array::is_element)) {
    Arrays plain = filtered(series, [](const Array& array) { return !array.is_element; });
    orient(plain, name_count);
    const std::optional<std::size_t> own_rows = record_length(plain, false);
    if (const std::size_t width = keep_length(plain, own_rows.value_or(0)); width >= 2) {
      if (plain.size() == 1 || width == name_count) return plain;
      rows = own_rows;
    }
  }
  orient(series, name_count, rows);
  if (!rows) rows = record_length(series, must_keep_all);
  if (!rows) {
    settings.fail(
        fmt::format("its variables differ in length: {}; choose with `variable`", list(series)));
  }
  keep_length(series, *rows);
  return series;
}

/// The names that find each series. The first is that of its column.
std::vector<std::vector<std::string>> names_of(const Arrays& series) {
  std::set<std::string> taken;
  std::set<std::string> plain_short_names;
  std::multiset<std::string> labels;
  for (const Array& array : series) {
    taken.insert({lower_case(array.name), lower_case(array.short_name)});
    if (!array.is_element) plain_short_names.insert(array.short_name);
    labels.insert(array.labels.begin(), array.labels.end());
  }
  std::vector<std::vector<std::string>> all;
  for (const Array& array : series) {
    std::vector<std::string>& names = all.emplace_back();
    for (const std::string& label : array.labels) {
      const auto [first, last] = labels.equal_range(label);
      if (std::next(first) == last && !taken.contains(lower_case(label))) names.push_back(label);
    }
    names.push_back(array.name);
    const bool gives_way = array.is_element && plain_short_names.contains(array.short_name);
    if (!array.short_name.empty() && !gives_way) names.push_back(array.short_name);
  }
  return all;
}

void add_columns(TableData& table, const Array& array, std::vector<std::string> names,
                 bool is_alone, const Settings& settings) {
  if (table.columns.size() + array.columns > limits::columns) {
    settings.fail(
        fmt::format("{} has more than the limit of {} columns; if its rows are the "
                    "signals, give one name for each in `names`",
                    describe(array), limits::columns));
  }
  for (std::size_t column = 0; column < array.columns; ++column) {
    std::string suffix = array.columns > 1 ? fmt::format("_{}", column + 1) : "";
    if (is_alone && array.columns > 1) {
      names = {positional_name(column)};
      suffix.clear();
    }
    table.names.push_back(names.front() + suffix);
    for (std::size_t other = 1; other < names.size(); ++other)
      table.aliases.push_back({names[other] + suffix, table.columns.size()});
    table.columns.push_back({.values = array.numbers.values.slice(column * array.rows, array.rows),
                             .digits = array.numbers.digits,
                             .unit = array.unit,
                             .kind = array.kind});
  }
}

std::vector<Constant> constants_of(const Arrays& arrays, const std::string& source) {
  const Arrays scalars = filtered(arrays, is_scalar);
  std::set<std::string_view> plain_fields;
  for (const Array& array : scalars) {
    if (!array.is_element) plain_fields.insert(array.short_name);
  }
  std::vector<Constant> constants;
  for (const Array& array : scalars) {
    if (array.is_element && plain_fields.contains(array.short_name)) continue;
    Constant& constant = constants.emplace_back(Constant{array.name, array.numbers.values[0]});
    if (std::isfinite(constant.value) && array.numbers.digits != Digits::lost) continue;
    constant.objection =
        fmt::format("{}: the constant '{}' {}", source, array.name,
                    std::isfinite(constant.value) ? "has more digits than a double holds"
                                                  : "is not a finite number");
  }
  return constants;
}

void list_constants(TableData& table) {
  std::vector<std::string> entries;
  entries.reserve(table.constants.size());
  for (const Constant& constant : table.constants)
    entries.push_back(fmt::format("{} = {}", constant.name, constant.value));
  if (!entries.empty()) table.facts.emplace_back("constants", text::list_names(entries));
}

/// Asking for a variable that was left out gives the reason.
void explain_left_out(TableData& table, const Arrays& arrays, const Arrays& series) {
  std::set<std::string> in_use;
  for (const Alias& alias : table.aliases) in_use.insert(alias.name);
  Arrays left_out;
  std::size_t next = 0;
  for (const Array& array : arrays) {
    if (next < series.size() && series[next].name == array.name) {
      ++next;
      continue;
    }
    if (!is_scalar(array)) left_out.push_back(array);
    const std::string advice =
        !array.obstacle.empty() ? array.advice
                                : fmt::format("the columns have {}; choose others with `variable`",
                                              counted(table.row_count, "row"));
    const std::string objection =
        fmt::format("{}: {} is not a column; {}", table.source, describe(array), advice);
    table.aliases.push_back({array.name, npos, objection});
    for (const std::string& label : array.labels) {
      if (!in_use.contains(label)) table.aliases.push_back({label, npos, objection});
    }
  }
  if (!left_out.empty()) table.facts.emplace_back("left out", list(left_out));
}

}  // namespace

bool fits_matrix(const std::vector<std::size_t>& sizes) {
  return std::ssize(sizes) - std::ranges::count(sizes, 1) <= 2;
}

void Array::set_shape(std::vector<std::size_t> sizes) {
  if (!fits_matrix(sizes)) obstacle = "an array of more than two dimensions";
  if (sizes.size() > 2) std::erase(sizes, 1);
  sizes.resize(2, 1);
  rows = sizes[0];
  columns = sizes[1];
}

void Array::transpose() {
  std::swap(rows, columns);
  if (rows <= 1 || columns <= 1) return;
  Vector values(numbers.values.size());
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t column = 0; column < columns; ++column)
      values[column * rows + row] = numbers.values[row * columns + column];
  }
  numbers.values = std::move(values);
}

TableData table_of_arrays(Arrays arrays, std::string_view format, const Settings& settings) {
  std::vector<Constant> constants = constants_of(arrays, settings.source);
  if (settings.options.variable) arrays = select(arrays, *settings.options.variable, settings);
  if (arrays.empty()) settings.fail("it holds no variables");
  if (std::ranges::none_of(arrays, is_series)) {
    // The longest advice is the most particular.
    const auto blocked = std::ranges::max_element(
        arrays, {}, [](const Array& array) { return array.advice.size(); });
    settings.fail(fmt::format("it holds {}, but no vector or matrix of numbers; {}", list(arrays),
                              blocked->advice));
  }
  const Arrays series = choose_record(filtered(arrays, is_series), settings);

  TableData table{.source = settings.source, .row_count = series.front().rows};
  table.facts = {{"format", std::string(format)}, {"variables", list(series)}};
  const std::vector<std::vector<std::string>> own_names = names_of(series);
  for (std::size_t index = 0; index < series.size(); ++index)
    add_columns(table, series[index], own_names[index], series.size() == 1, settings);
  if (const std::vector<std::string>& names = settings.options.names; !names.empty()) {
    if (names.size() != table.names.size()) {
      settings.fail(fmt::format("{} given in `names`, but there are {} in {}{}",
                                counted(names.size(), "name"),
                                counted(table.names.size(), "column"), list(series),
                                series.size() > 1 ? "; choose with `variable`" : ""));
    }
    table.names = names;
    table.aliases.clear();
  }
  table.constants = std::move(constants);
  list_constants(table);
  explain_left_out(table, arrays, series);
  return table;
}

}  // namespace hullfit::data
