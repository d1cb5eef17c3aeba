#pragma once

// Tables over arrays that belong to the calling program.

#include <cstddef>
#include <hullfit/data/table.hpp>
#include <hullfit/sdk/context.hpp>
#include <memory>
#include <string>
#include <vector>

namespace hullfit::data {

/// A shorter column is always copied, which costs next to nothing.
inline constexpr std::size_t least_borrowed_rows = 1 << 16;

struct MemoryArray {
  std::string name;
  /// It keeps the numbers alive. A NaN is a missing value.
  std::shared_ptr<const double> first;
  std::size_t size = 0;
  /// From one number to the next, in numbers. May be 0 or negative.
  std::ptrdiff_t stride = 1;
  /// The numbers are only the nearest doubles to what the user has, such as 64-bit integers.
  bool is_rounded = false;
  /// Why the column cannot be used, if it cannot. It then has only a size.
  std::string problem;
};

struct ArrayRecord {
  std::string source;
  std::vector<MemoryArray> arrays;
  std::vector<std::string> notes;
  /// As in `Table::first_row`.
  std::size_t first_row = 0;
};

/// A table that borrows each long, contiguous column, and never writes to it.
///
/// Nobody knows whether the double nearest to 0.1 stands for itself or for that decimal. So a
/// column means what a file would in which each number has its shortest spelling: the proofs allow
/// half a unit in the last place, and only decimals of up to 15 digits count as exactly known.
class ArrayTable {
 public:
  /// Several records are joined, which copies them. Throws `InputError` if the lengths differ.
  explicit ArrayTable(const std::vector<ArrayRecord>& records, const Context& context = {});

  const Table& table() const { return table_; }
  /// Throws `InputError` if the owner has since changed a borrowed column. Reads them all.
  void require_unchanged(const Context& context = {}) const;

 private:
  struct Loan {
    std::size_t column = 0;
    std::size_t hash = 0;
  };

  std::vector<Loan> loans_;
  Table table_;
};

}  // namespace hullfit::data
