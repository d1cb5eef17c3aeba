#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <hullfit/data/matlab/modelica.hpp>
#include <hullfit/data/text/fields.hpp>
#include <map>
#include <utility>

namespace hullfit::data {
namespace {

using Form = Variable::Form;

const Variable* find_matrix(const Variables& variables, std::string_view name, Form form) {
  const auto found = std::ranges::find(variables, name, &Variable::name);
  const bool is_sound = found != variables.end() && found->form == form &&
                        found->sizes.size() == 2 && found->count() == found->numbers.values.size();
  return is_sound ? &*found : nullptr;
}

std::vector<std::string> lines_of(const Variable* text, bool is_transposed) {
  std::vector<std::string> lines;
  if (text == nullptr || text->count() == 0) return lines;
  const std::size_t rows = text->sizes[0];
  const std::size_t columns = text->sizes[1];
  for (std::size_t line = 0; line < (is_transposed ? columns : rows); ++line) {
    lines.push_back(is_transposed ? text->letters(line * rows, rows, 1)
                                  : text->letters(line, columns, rows));
  }
  return lines;
}

/// From a description such as "Angle of the shaft [rad|deg]".
std::string unit_of(std::string_view description) {
  if (!description.ends_with(']') || description.find('[') == npos) return {};
  description.remove_prefix(description.rfind('[') + 1);
  return std::string(description.substr(0, description.find_first_of("|:]")));
}

class Result {
 public:
  Result(const Variables& variables, bool is_transposed, const Settings& settings)
      : variables_(variables), is_transposed_(is_transposed), settings_(settings) {}

  /// Version 1.0 has one matrix, with a column for each name.
  Arrays read_plain() {
    const Array& data = matrix("data");
    Arrays arrays;
    for (const std::string& name : texts("names")) {
      arrays.push_back(column_of(data, arrays.size()));
      arrays.back().name = name;
    }
    return arrays;
  }

  /// In version 1.1, `dataInfo` gives each name a matrix and a column, so that aliases share one.
  /// Matrix 0 stands for time, 1 holds what does not vary, and a column's sign is the alias's.
  Arrays read_indexed() {
    const std::vector<std::string> names = texts("name");
    const std::vector<std::string> descriptions = texts("description");
    const Array& places = matrix("dataInfo");
    if (places.rows != names.size() || places.columns < 2) fail("dataInfo does not fit the names");
    Arrays arrays;
    for (std::size_t index = 0; index < names.size(); ++index) {
      const double block = places.numbers.values[index];
      const double column = places.numbers.values[places.rows + index];
      if (!(std::abs(column) >= 1 && std::abs(column) <= UINT32_MAX))
        fail(fmt::format("dataInfo gives '{}' no column", names[index]));
      Array array = signal(fmt::format("data_{}", block == 0 ? 2 : block), column);
      if (block == 1) make_constant(array);
      array.name = names[index];
      if (index < descriptions.size()) array.unit = unit_of(descriptions[index]);
      arrays.push_back(std::move(array));
    }
    return arrays;
  }

  /// An event gives a row before it and a row after it, at one time. Both hold, but neither is the
  /// other's previous sample.
  void break_at_events(TableData& table) const {
    const auto data = std::ranges::find_if(matrices_, [&](const auto& entry) {
      return entry.first != "data_1" && entry.first != "dataInfo" &&
             entry.second.rows == table.row_count;
    });
    if (data == matrices_.end()) return;
    const Column& time = data->second.numbers.values;
    for (std::size_t row = 1; row < table.row_count; ++row) {
      if (time[row] == time[row - 1]) table.breaks.push_back(row);
    }
    if (table.breaks.empty()) return;
    table.notes.push_back(fmt::format(
        "{}: the time repeats in {}, first at {}, as at an event; all rows are kept, but no lag "
        "crosses an event, and rows near one may be unevenly spaced",
        table.source, counted(table.breaks.size(), "row"), time[table.breaks.front()]));
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    settings_.fail(fmt::format("the Modelica result is damaged: {}; simulate again", cause));
  }

  std::vector<std::string> texts(std::string_view name) const {
    return lines_of(find_matrix(variables_, name, Form::text), is_transposed_);
  }

  const Array& matrix(const std::string& name) {
    if (const auto known = matrices_.find(name); known != matrices_.end()) return known->second;
    const Variable* variable = find_matrix(variables_, name, Form::numbers);
    if (variable == nullptr) fail(name + " is missing");
    Array array{.name = name, .numbers = variable->numbers};
    array.set_shape(variable->sizes);
    if (is_transposed_) array.transpose();
    return matrices_[name] = std::move(array);
  }

  Array column_of(const Array& data, std::size_t column) const {
    if (column >= data.columns) fail(fmt::format("{} has no column {}", data.name, column + 1));
    return {
        .rows = data.rows,
        .columns = 1,
        .numbers = {data.numbers.values.slice(column * data.rows, data.rows), data.numbers.digits}};
  }

  Array signal(const std::string& block, double column) {
    Array array = column_of(matrix(block), static_cast<std::size_t>(std::abs(column)) - 1);
    if (column > 0) return array;
    Column& negated = negated_[array.numbers.values.data()];
    if (negated.size() != array.rows) {
      Vector values(array.rows);
      for (std::size_t row = 0; row < array.rows; ++row)
        values[row] = 0 - array.numbers.values[row];
      negated = std::move(values);
    }
    array.numbers.values = negated;
    return array;
  }

  /// It is stored for the start and for the end.
  static void make_constant(Array& array) {
    Column& values = array.numbers.values;
    if (array.rows == 0 || std::islessgreater(values[0], values[array.rows - 1])) return;
    array.rows = 1;
    values = values.slice(0, 1);
  }

  const Variables& variables_;
  bool is_transposed_;
  const Settings& settings_;
  std::map<std::string, Array> matrices_;
  std::map<const double*, Column> negated_;
};

}  // namespace

std::optional<TableData> modelica_table(const Variables& variables, const Settings& settings) {
  std::vector<std::string> kind = lines_of(find_matrix(variables, "Aclass", Form::text), false);
  const std::string wanted = settings.options.variable.value_or("");
  if (kind.size() < 2 || kind[0] != "Atrajectory" || find_matrix(variables, wanted, Form::numbers))
    return std::nullopt;
  Result result(variables, kind.size() > 3 && kind[3] == "binTrans", settings);
  TableData table = table_of_arrays(kind[1] == "1.0" ? result.read_plain() : result.read_indexed(),
                                    "Modelica result", settings);
  result.break_at_events(table);
  return table;
}

}  // namespace hullfit::data
