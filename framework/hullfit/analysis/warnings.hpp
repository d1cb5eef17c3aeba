#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace hullfit::analysis {

/// Warnings that may hold for many rows. Each kind is told at its first row, and counted.
class Warnings {
 public:
  /// `kind` is a literal that ends the sentence "3 of 9 rows ...". `detail()` says more of this
  /// row, and is called only for the first. Rows come in order, and each counts once.
  template <typename Detail>
  void add(std::string_view kind, std::size_t row, const Detail& detail) {
    if (count(kind, row)) untold_.push_back("row " + std::to_string(row) + " " + detail());
  }

  /// The sentences that have come since the last call.
  std::vector<std::string> take() { return std::exchange(untold_, {}); }
  /// A sentence with the count of each kind, among this many rows.
  std::vector<std::string> totals(std::size_t rows) const;

 private:
  struct Tally {
    std::string_view kind;
    std::size_t rows = 0;
    std::size_t last_row = 0;
  };

  /// Whether the kind is new.
  bool count(std::string_view kind, std::size_t row);

  std::vector<Tally> tallies_;
  std::vector<std::string> untold_;
};

}  // namespace hullfit::analysis
