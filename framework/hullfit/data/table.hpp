#pragma once

#include <cstddef>
#include <hullfit/sdk/column.hpp>
#include <hullfit/sdk/digits.hpp>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit::data {

struct TableData;

/// The rows that one file gave to a table.
struct Record {
  std::string source;
  std::size_t first_row = 0;
  std::size_t row_count = 0;
};

/// Named columns of equal length, read-only and cheap to copy.
/// Rows count from 0 here and from 1 in messages.
class Table {
 public:
  explicit Table(std::shared_ptr<const TableData> data);

  /// A NaN is a missing value. `digits` is by column, and `binary` for those that it leaves out.
  /// Throws `InputError` if the columns differ in length.
  static Table from_values(std::string source, std::vector<std::string> names,
                           std::vector<Vector> columns, const std::vector<Digits>& digits = {});

  /// A stand-in that only serves to match names by a table's rules.
  static Table of_names(std::string source, const std::vector<std::string>& names);

  /// One or more whole tables end to end, with a break between them and the columns in the first's
  /// order. Throws `InputError` if their columns differ.
  static Table join(std::vector<Table> tables);

  /// A copy with these finite numbers, one for each row, in the column that `name` finds, or else
  /// in a new one.
  Table with_column(const std::string& name, Column values) const;

  /// The file's name, for messages.
  const std::string& source() const;
  std::size_t row_count() const;
  /// The data row of the whole input that is row 0 here. Not 0 only for a part of a stream.
  std::size_t first_row() const;
  const std::vector<std::string>& names() const;

  /// The rows, in order, that do not follow on from the one before: each is below empty rows or
  /// starts another record. Row 0 can be one only in a part of a stream.
  const std::vector<std::size_t>& breaks() const;
  /// One for each table that was joined, or else one for this table.
  std::vector<Record> records() const;

  /// The column of that name: exactly, else in spite of padding, a unit or letter case.
  /// Throws `InputError` if the name fits two columns equally well.
  std::optional<std::size_t> find(std::string_view name) const;

  /// A MAT file's scalar of exactly that name, or a struct's field if only one is so called. Throws
  /// `InputError` if it is not a finite number, or if the records disagree on it.
  std::optional<double> constant(std::string_view name) const;
  bool has_constant(std::string_view name) const;

  /// Shares the column: NaN wherever a cell is not a finite number; dates and times as seconds.
  /// Throws `InputError` if the column as a whole is ambiguous, as with 1,234 or 01/02/2024.
  Column numbers(std::size_t column) const;

  /// How much of the numbers as given the column's doubles hold.
  Digits digits(std::size_t column) const;

  /// Whether the cell is empty or spells a missing value, as opposed to holding other text.
  bool is_missing(std::size_t column, std::size_t row) const;

  /// The place of a row in its own file: "data.csv, line 12 (data row 9)".
  std::string describe_row(std::size_t row) const;

  /// The place of a NaN cell and the cause:
  /// "data.csv, line 12 (data row 9), column 'y': 'abc' is not a number".
  std::string describe_cell(std::size_t column, std::size_t row) const;

  /// What the user should be told on any run, such as a footer that was left out.
  const std::vector<std::string>& notes() const;

 private:
  friend std::string describe_table(const Table& table);

  std::shared_ptr<const TableData> data_;
};

}  // namespace hullfit::data
