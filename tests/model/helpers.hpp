#pragma once

#include <hullfit/model/samples.hpp>
#include <support/checks.hpp>

namespace hullfit::testing {

inline model::Source source(const std::string& text) { return {text, "here"}; }

/// Columns x = 1, 2, 4, 8, y = 3, 5, 7, 11 and `Heater 1` = 10, 20, 30, 40.
inline data::Table small_table() {
  return data::Table::from_values("table", {"x", "y", "Heater 1"},
                                  {{1, 2, 4, 8}, {3, 5, 7, 11}, {10, 20, 30, 40}});
}

inline model::Model bind_equation(const std::string& equation, const model::NoiseSpec& noise = {},
                                  const data::Table& table = small_table()) {
  model::ModelSpec spec{.equations = {source(equation)}};
  for (const char* name : {"a", "b"}) {
    if (equation.find(name + std::string("*")) != std::string::npos)
      spec.parameters.push_back(source(name));
  }
  return model::Model::bind(spec, noise, table);
}

inline Problem problem_of(const std::string& equation, const model::NoiseSpec& noise = {}) {
  return model::build_samples(bind_equation(equation, noise), small_table(), {}, {})
      .problem.value();
}

inline Vector numbers_of(const Column& column) {
  Vector numbers;
  for (std::size_t row = 0; row < column.size(); ++row) numbers.push_back(column[row]);
  return numbers;
}

}  // namespace hullfit::testing
