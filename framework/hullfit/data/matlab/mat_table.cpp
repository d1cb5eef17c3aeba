#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/internal/name_match.hpp>
#include <hullfit/data/matlab/mat_arrays.hpp>
#include <hullfit/data/matlab/mat_check.hpp>
#include <hullfit/data/matlab/mat_table.hpp>
#include <hullfit/data/text/fields.hpp>
#include <hullfit/text/names.hpp>
#include <map>

namespace hullfit::data {
namespace {

using Arrays = std::vector<MatArray>;

bool is_series(const MatArray& array) { return array.values.size() > 1; }

bool is_scalar(const MatArray& array) { return array.values.size() == 1; }

std::string describe(const MatArray& array) {
  if (!array.obstacle.empty()) return fmt::format("'{}' ({})", array.name, array.obstacle);
  return fmt::format("'{}' ({}x{})", array.name, array.rows, array.columns);
}

std::string list(const Arrays& arrays) {
  std::vector<std::string> descriptions;
  for (const MatArray& array : arrays) descriptions.push_back(describe(array));
  return text::list_names(descriptions);
}

std::string export_advice(const MatArray& array) {
  if (array.obstacle.find("MATLAB") == npos) return "save real vectors or a matrix";
  const bool is_timetable = array.obstacle.ends_with("timetable");
  return fmt::format(
      "only MATLAB can decode that, so export it there, as with write{}table({}, "
      "'data.csv')",
      is_timetable ? "time" : "", array.name);
}

/// `wanted` is one name or several with commas. A struct's name takes all its fields.
Arrays select(const Arrays& arrays, const std::string& wanted, const Settings& settings) {
  Arrays chosen;
  for (const Field& field : split(wanted, ',')) {
    const std::string name(field.text);
    const std::size_t count = chosen.size();
    std::ranges::copy_if(arrays, std::back_inserter(chosen), [&](const MatArray& array) {
      return array.name == name || array.name.starts_with(name + '.');
    });
    if (chosen.size() == count) {
      settings.fail(fmt::format("it has no variable '{}'; it holds {}", name,
                                arrays.empty() ? "none" : list(arrays)));
    }
  }
  return chosen;
}

void transpose(MatArray& array) {
  std::swap(array.rows, array.columns);
  if (array.rows == 1 || array.columns == 1) return;
  Vector values(array.values.size());
  for (std::size_t index = 0; index < values.size(); ++index) {
    values[index] = array.values[index % array.rows * array.columns + index / array.rows];
  }
  array.values = std::move(values);
}

/// Makes samples run down the rows: for a row vector, and where `names` or the others say so.
void orient(Arrays& series, std::size_t name_count) {
  std::size_t vector_length = 0;
  for (MatArray& array : series) {
    const bool is_one_sample = series.size() == 1 && name_count == array.columns;
    if (array.rows == 1 && !is_one_sample) transpose(array);
    if (array.columns == 1) vector_length = std::max(vector_length, array.rows);
  }
  for (MatArray& array : series) {
    const bool suits_names = series.size() == 1 && name_count == array.rows;
    const bool suits_vectors = vector_length == array.columns;
    if ((suits_names || suits_vectors) && array.rows < array.columns) transpose(array);
  }
}

/// Keeps the series of the longest length, if that is plainly the record.
void keep_one_length(Arrays& series, const Settings& settings) {
  std::map<std::size_t, std::size_t> counts;
  for (const MatArray& array : series) ++counts[array.rows];
  if (counts.size() == 1) return;
  const std::size_t rows = counts.rbegin()->first;
  if (counts[rows] < 2 || settings.options.variable.value_or("").find(',') != npos) {
    settings.fail(
        fmt::format("its variables differ in length: {}; choose with `variable`", list(series)));
  }
  std::erase_if(series, [rows](const MatArray& array) { return array.rows != rows; });
}

void add_columns(TableData& table, const MatArray& array, bool is_alone, const Settings& settings) {
  if (table.columns.size() + array.columns > limits::columns) {
    settings.fail(
        fmt::format("{} has more than the limit of {} columns; if its rows are the "
                    "signals, give one name for each in `names`",
                    describe(array), limits::columns));
  }
  for (std::size_t column = 0; column < array.columns; ++column) {
    std::string name = array.name;
    if (array.columns > 1) {
      name = is_alone ? positional_name(column) : fmt::format("{}_{}", name, column + 1);
    }
    if (const std::size_t dot = name.rfind('.'); dot != npos) {
      table.aliases.push_back({name.substr(dot + 1), table.columns.size()});
    }
    table.names.push_back(name);
    table.columns.push_back(
        {.values = array.values.slice(column * array.rows, array.rows), .digits = array.digits});
  }
}

std::vector<Constant> constants_of(const Arrays& arrays, const std::string& source) {
  std::vector<Constant> constants;
  for (const MatArray& array : arrays) {
    if (!is_scalar(array)) continue;
    Constant& constant = constants.emplace_back(Constant{array.name, array.values[0]});
    if (std::isfinite(constant.value) && array.digits == Digits::binary) continue;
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
  Arrays left_out;
  std::size_t next = 0;
  for (const MatArray& array : arrays) {
    if (next < series.size() && series[next].name == array.name) {
      ++next;
      continue;
    }
    if (!is_scalar(array)) left_out.push_back(array);
    const std::string advice =
        !array.obstacle.empty() ? export_advice(array)
                                : fmt::format("the columns have {}; choose others with `variable`",
                                              counted(table.row_count, "row"));
    table.aliases.push_back(
        {array.name, npos,
         fmt::format("{}: {} is not a column; {}", table.source, describe(array), advice)});
  }
  if (!left_out.empty()) table.facts.emplace_back("left out", list(left_out));
}

}  // namespace

TableData read_mat(const std::string& path, const Settings& settings, const Context& context) {
  settings.refuse({"skip", "delimiter", "decimal", "encoding", "sheet", "dates"}, "a MAT file");
  const std::vector<MatObject> objects = check_mat_file(path, settings, context);
  Arrays arrays = load_mat_arrays(path, settings, context);
  for (const MatObject& object : objects) {
    arrays.push_back({object.name, "a MATLAB " + object.class_name});
  }
  std::vector<Constant> constants = constants_of(arrays, settings.source);
  if (settings.options.variable) arrays = select(arrays, *settings.options.variable, settings);
  if (arrays.empty()) settings.fail("it holds no variables");

  Arrays series;
  std::ranges::copy_if(arrays, std::back_inserter(series), is_series);
  if (series.empty()) {
    const auto blocked = std::ranges::max_element(
        arrays, {}, [](const MatArray& array) { return array.obstacle.find("MATLAB") != npos; });
    settings.fail(fmt::format("it holds {}, but no vector or matrix of numbers; {}", list(arrays),
                              export_advice(*blocked)));
  }
  const std::vector<std::string>& names = settings.options.names;
  orient(series, names.size());
  keep_one_length(series, settings);

  TableData table{.source = settings.source, .row_count = series.front().rows};
  table.facts = {{"format", "MAT file"}, {"variables", list(series)}};
  for (const MatArray& array : series) add_columns(table, array, series.size() == 1, settings);
  if (!names.empty()) {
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
