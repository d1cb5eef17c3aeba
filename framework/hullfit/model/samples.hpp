#pragma once

// Table + model → problem.

#include <deque>
#include <hullfit/data/table.hpp>
#include <hullfit/expression/exact.hpp>
#include <hullfit/model/model.hpp>
#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/problem.hpp>
#include <optional>

namespace hullfit::model {

/// Larger numbers are refused, so that their products stay within a double's range.
inline constexpr double largest_value = 1e100;

/// Data rows, from 1, inclusive.
struct RowRange {
  std::size_t first = 1;
  std::size_t last = 1;
};

struct SampleOptions {
  /// Drop a sample that needs a missing cell, in place of refusing it.
  bool skip_missing = false;
  /// The samples are to be judged one by one, so an energy bound becomes a bound on each.
  bool one_by_one = false;
  /// Samples that use one of these rows are left out.
  std::optional<RowRange> held_out;
};

/// An upper bound on how far a stored number lies from the true one.
inline double error_of(double value, Rounding rounding) {
  const bool is_exact = rounding.absolute == 0 && (rounding.relative == 0 || value == 0);
  return is_exact ? 0 : next_up(next_up(rounding.relative * std::abs(value)) + rounding.absolute);
}

/// One that covers both.
inline Rounding larger(Rounding a, Rounding b) {
  return {std::max(a.relative, b.relative), std::max(a.absolute, b.absolute)};
}

struct Samples {
  /// Nothing if no sample is left.
  std::optional<Problem> problem;
  /// For each of its rows, the left side minus the problem's output.
  Column shift;
  /// Samples dropped for a missing cell.
  std::size_t skipped = 0;
  /// For the user: where empty rows kept the lags from crossing. Empty if nowhere.
  std::string break_note;
  /// Data rows left out of a fit because rounding hides the sign of something in the model.
  std::vector<std::size_t> undecided_rows;
  /// Of the left sides, where they are not the problem's outputs.
  Rounding left_rounding{0, 0};
  /// An entry of X for the numbers as typed. It is slow, and may be empty.
  std::function<expression::Exact(std::size_t row, std::size_t parameter)> exact_regressor;
};

/// The first rows of the range, and those after each of the table's breaks, serve as history for
/// the longest lag, and the last rows likewise for the longest lead. A regressor that is a plain
/// column shares the table's numbers. Throws `InputError` for a bad cell or value, naming its
/// place.
Samples build_samples(const Model& model, const data::Table& table, std::optional<RowRange> range,
                      const SampleOptions& options, const Context& context = {});

/// The same for a table that arrives in parts. It keeps only what the lags need. A sample comes
/// with the last row that it reads, which a lead puts after its own.
class SampleStream {
 public:
  SampleStream(Model model, SampleOptions options);

  void push(data::Table part);
  bool has_rows() const { return next_row_ < end_row_; }
  /// The samples of the next rows, up to `most_rows` of them. If it throws, they are still to come.
  Samples take(std::size_t most_rows);
  /// Gives up the next row, after `take(1)` has thrown for it.
  void pass_over_row() { ++next_row_; }

 private:
  Model model_;
  SampleOptions options_;
  /// How many rows before its last one a sample reads.
  std::size_t span_;
  std::deque<data::Table> parts_;
  std::size_t next_row_ = 0;
  std::size_t end_row_ = 0;
};

}  // namespace hullfit::model
