#pragma once

#include <hullfit/data/read.hpp>
#include <hullfit/data/table.hpp>
#include <hullfit/sdk/context.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace hullfit::data {

/// Reads delimited text from a live pipe, a few lines at a time, in constant memory.
class TableStream {
 public:
  /// The header is the first line that names all of `wanted_columns`. If data come first, the
  /// columns take `names_if_headerless`. The descriptor stays the caller's to close.
  TableStream(int descriptor, const ReadOptions& options, std::vector<std::string> wanted_columns,
              std::vector<std::string> names_if_headerless = {}, const Context& context = {});
  TableStream(TableStream&&) noexcept;
  TableStream& operator=(TableStream&&) noexcept;
  ~TableStream();

  /// Call it before `next`. A serial log's rows start once a line has all these, and not just the
  /// wanted columns.
  void await(std::vector<std::string> columns);

  /// Waits for one complete data line, then returns those on hand; nothing at the end of the input.
  /// Every table has the same columns. Throws `Cancelled` if the context is, even while waiting.
  std::optional<Table> next();

 private:
  class Reader;
  std::unique_ptr<Reader> reader_;
};

/// A part of a stream that is in memory: one row, with `first_row` rows before it. A NaN is a
/// missing value. Throws `InputError` unless there is a cell for each name.
Table row_of_stream(std::string source, std::vector<std::string> names, VectorView cells,
                    std::size_t first_row);

}  // namespace hullfit::data
