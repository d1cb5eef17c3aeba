#pragma once

#include <deque>
#include <hullfit/analysis/warnings.hpp>
#include <hullfit/model/model.hpp>
#include <hullfit/sdk/geometry.hpp>

namespace hullfit::analysis {

void warn_of_extrapolation(Warnings& warnings, std::size_t row, const std::string& column,
                           Interval training_range);

/// Finds the samples whose right sides read a value outside its column's training range. A left
/// side does not count: a wild reading there is a fault, and asks nothing new of the model.
class ExtrapolationWatch {
 public:
  /// `training_range(column)` is the whole line where it is not known.
  ExtrapolationWatch(const model::Model& model,
                     const std::function<Interval(std::size_t column)>& training_range);

  /// The table, or each part of it in turn, before its samples are judged.
  void read(const data::Table& part);
  /// The sample of this data row, counted from 1, whose last reading is in the part last read.
  void judge(std::size_t row, Warnings& warnings) const;

 private:
  struct Input {
    std::string column;
    std::ptrdiff_t lag = 0;
    Interval range;
  };

  std::vector<Input> inputs_;
  /// For the data rows from `first_row_` on: an input that is out of range there, or null.
  std::deque<const Input*> strays_;
  std::size_t first_row_ = 1;
  /// A sample is judged this many rows after its own.
  std::size_t lead_;
};

}  // namespace hullfit::analysis
