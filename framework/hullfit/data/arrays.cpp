#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <hullfit/data/arrays.hpp>
#include <hullfit/data/digits.hpp>
#include <hullfit/data/internal/gap.hpp>
#include <hullfit/data/internal/number_buffer.hpp>
#include <hullfit/data/internal/table_data.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <span>
#include <string_view>

namespace hullfit::data {
namespace {

/// The columns of a row-major matrix are copied this many rows at a time, while those are cached.
constexpr std::size_t block_rows = 2048;
/// Whole numbers below this have at most `most_short_digits` digits.
constexpr double past_short_digits = 1e15;
/// The largest power of ten that is a double.
constexpr double largest_exact_scale = 1e22;

/// The whole number nearest to a size below 2⁵².
double nearest_whole(double size) { return (size + 0x1p52) - 0x1p52; }

/// Whether some decimal of up to 15 digits, with the places of `scale`, reads as `size`: the
/// division rounds once, as reading does.
bool is_short_at(double size, double scale) {
  const double whole = nearest_whole(size * scale);
  return whole < past_short_digits && whole / scale == size;
}

Digits digits_of_spelling(double value) {
  std::array<char, 32> text;
  const char* end =
      std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::scientific)
          .ptr;
  return digits_of({text.data(), end}, value);
}

/// Most columns have a fixed number of places, which spares spelling their numbers.
Digits digits_of_column(const Column& values) {
  double scale = 1;
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double size = std::abs(values[row]);
    if (std::isnan(size) || is_short_at(size, scale)) continue;
    if (digits_of_spelling(size) != Digits::short_decimals) return Digits::long_decimals;
    for (scale = 1; scale < largest_exact_scale && !is_short_at(size, scale);) scale *= 10;
  }
  return Digits::short_decimals;
}

bool can_borrow(const MemoryArray& array) {
  const auto needs_no_mark = [](double value) {
    return std::isfinite(value) || (std::isnan(value) && gap_of(value) == Gap::missing);
  };
  return array.problem.empty() && array.stride == 1 && array.size >= least_borrowed_rows &&
         std::all_of(array.first.get(), array.first.get() + array.size, needs_no_mark);
}

void copy_rows(const MemoryArray& array, std::size_t first, std::span<double> copy) {
  const double* source = array.first.get() + static_cast<std::ptrdiff_t>(first) * array.stride;
  for (std::size_t i = 0; i < copy.size(); ++i) {
    copy[i] = array.problem.empty() ? source[static_cast<std::ptrdiff_t>(i) * array.stride]
                                    : make_gap(Gap::missing);
  }
  mark_gaps(copy);
}

std::size_t common_length(const ArrayRecord& record) {
  if (record.arrays.empty()) throw InputError(record.source + ": there are no columns");
  const MemoryArray& first = record.arrays.front();
  for (const MemoryArray& array : record.arrays) {
    if (array.size == first.size) continue;
    throw InputError(fmt::format("{}: column '{}' has {} but '{}' has {}", record.source,
                                 array.name, counted(array.size, "value"), first.name, first.size));
  }
  if (first.size == 0) throw InputError(record.source + ": there are no rows");
  return first.size;
}

Table table_of(const ArrayRecord& record, const Context& context) {
  const std::vector<MemoryArray>& arrays = record.arrays;
  const std::size_t rows = common_length(record);
  const Context workers = rows < least_borrowed_rows ? Context() : context;
  TableData data{.source = record.source,
                 .columns = std::vector<ColumnData>(arrays.size()),
                 .row_count = rows,
                 .first_row = record.first_row,
                 .notes = record.notes};
  std::vector<NumberBuffer> copies(arrays.size());
  workers.parallel_for(arrays.size(), [&](std::size_t j) {
    if (!can_borrow(arrays[j])) copies[j].reserve(rows);
  });
  workers.parallel_for((rows + block_rows - 1) / block_rows, [&](std::size_t block) {
    const std::size_t first = block * block_rows;
    for (std::size_t j = 0; j < arrays.size(); ++j) {
      if (double* copy = copies[j].data())
        copy_rows(arrays[j], first, {copy + first, std::min(block_rows, rows - first)});
    }
  });
  workers.parallel_for(arrays.size(), [&](std::size_t j) {
    ColumnData& column = data.columns[j];
    column.values =
        copies[j].data() != nullptr ? copies[j].release(rows) : Column(arrays[j].first, rows);
    column.digits = arrays[j].is_rounded ? Digits::lost : digits_of_column(column.values);
    if (!arrays[j].problem.empty()) {
      column.problem =
          fmt::format("{}, column '{}': {}", record.source, arrays[j].name, arrays[j].problem);
    }
  });
  for (const MemoryArray& array : arrays) data.names.push_back(array.name);
  return Table(std::make_shared<const TableData>(std::move(data)));
}

Table joined(const std::vector<ArrayRecord>& records, const Context& context) {
  const StandardArithmetic standard;
  std::vector<Table> tables;
  tables.reserve(records.size());
  for (const ArrayRecord& record : records) tables.push_back(table_of(record, context));
  return Table::join(std::move(tables));
}

std::size_t hash_of(const Column& values) {
  return std::hash<std::string_view>()(
      {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)});
}

}  // namespace

ArrayTable::ArrayTable(const std::vector<ArrayRecord>& records, const Context& context)
    : table_(joined(records, context)) {
  if (records.size() > 1) return;
  const std::vector<MemoryArray>& arrays = records.front().arrays;
  for (std::size_t j = 0; j < arrays.size(); ++j) {
    if (arrays[j].problem.empty() && table_.numbers(j).data() == arrays[j].first.get())
      loans_.push_back({j});
  }
  context.parallel_for(loans_.size(), [&](std::size_t i) {
    loans_[i].hash = hash_of(table_.numbers(loans_[i].column));
  });
}

void ArrayTable::require_unchanged(const Context& context) const {
  context.parallel_for(loans_.size(), [&](std::size_t i) {
    if (hash_of(table_.numbers(loans_[i].column)) == loans_[i].hash) return;
    throw InputError(fmt::format(
        "{}, column '{}': its array has been changed since the fit began; fit again, and pass a "
        "copy of any array that will change",
        table_.source(), table_.names()[loans_[i].column]));
  });
}

}  // namespace hullfit::data
