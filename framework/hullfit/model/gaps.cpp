#include <fmt/core.h>

#include <hullfit/model/gaps.hpp>
#include <hullfit/sdk/errors.hpp>

namespace hullfit::model {

void accept_gap(const data::Table& table, std::size_t column, std::size_t row, bool skip_missing) {
  if (const double cell = table.numbers(column)[row]; !std::isnan(cell)) {
    throw InputError(
        fmt::format("{}, column '{}': {} is past the limit of 1e100; use a larger unit",
                    table.describe_row(row), table.names()[column], cell));
  }
  if (!table.is_missing(column, row))
    throw InputError(table.describe_cell(column, row) + "; correct it, or choose other rows");
  if (!skip_missing)
    throw InputError(table.describe_cell(column, row) +
                     "; 'missing: skip' or --missing skip leaves such rows out");
}

}  // namespace hullfit::model
