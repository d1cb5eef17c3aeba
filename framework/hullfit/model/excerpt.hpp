#pragma once

// Samples apart from their record, for records that are never in memory at once.

#include <hullfit/model/samples.hpp>

namespace hullfit::model {

/// The cells that some samples read. Each sample has its own, so none needs its neighbours, and the
/// numbers are still as they were given.
struct Excerpt {
  /// Each sample's data row, from 1.
  Column rows;
  /// One for each column at each lag at which the model reads it.
  std::vector<Column> readings;
  /// By reading, those of the whole columns that it was taken from.
  std::vector<Digits> digits;

  std::size_t size() const { return rows.size(); }
  Excerpt select(const std::vector<std::size_t>& samples) const;
  /// `later` has `shift` added to its rows. One with no `digits` counts as absent.
  Excerpt followed_by(const Excerpt& later, double shift = 0) const;
};

/// Takes excerpts for a linear model with exact regressors, and turns them into problems.
class Excerpter {
 public:
  explicit Excerpter(Model model);

  /// How many rows a sample reads besides its own.
  std::size_t span() const { return span_; }
  std::size_t reading_count() const { return readings_.size(); }
  bool reads_row_numbers() const { return !row_lags_.empty(); }

  /// The samples that start at `count` rows from `first` on and end within the table, which has no
  /// breaks. Those that need a missing cell are counted in `skipped`. Throws `InputError` for them
  /// unless `skip_missing`, and for any other bad cell.
  Excerpt take(const data::Table& table, std::size_t first, std::size_t count, bool skip_missing,
               std::size_t& skipped) const;

  /// Its data rows, and `undecided_rows`, count the excerpt's samples from 1. `source` is for
  /// messages.
  Samples samples_of(const Excerpt& excerpt, const std::string& source,
                     const Context& context) const;

  /// The range of each of the model's columns in the samples of that problem.
  Box ranges_of(const Excerpt& excerpt, const Problem& problem) const;

 private:
  /// A column of the model, and a lag.
  using Reading = std::pair<std::size_t, std::ptrdiff_t>;

  Expression without_lags(const Expression& expression);

  std::vector<std::string> columns_;
  std::size_t lag_;
  std::size_t span_;
  std::vector<Reading> readings_;
  std::vector<std::ptrdiff_t> row_lags_;
  /// Its columns are the readings, and then `row` at each of its lags.
  Model flat_;
};

}  // namespace hullfit::model
