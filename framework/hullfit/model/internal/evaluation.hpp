#pragma once

#include <hullfit/model/model.hpp>
#include <hullfit/sdk/column.hpp>
#include <span>

namespace hullfit::model {

/// Consecutive rows of a model's columns.
struct Rows {
  /// By the model's column index; empty for a column that is not read.
  std::vector<Column> columns;
  std::size_t count = 0;
  /// The data row, from 0, of the first.
  std::size_t first_row = 0;
  /// By column, like `columns`.
  std::vector<Digits> digits;
};

/// Values, each with a bound on how far rounding has moved it from the decimals as typed.
struct Values {
  Vector numbers;
  Vector errors;
};

/// At the given positions among the rows, which must leave room for the lags.
Values evaluate(const Expression& expression, const Rows& rows,
                std::span<const std::size_t> positions);

/// Every value that the expression takes while each column's reading is off by up to its accuracy.
/// `accuracy` gives that for a column and a position.
Interval evaluate_range(const Expression& expression, const Rows& rows, std::size_t position,
                        const std::function<double(std::size_t, std::size_t)>& accuracy);

}  // namespace hullfit::model
