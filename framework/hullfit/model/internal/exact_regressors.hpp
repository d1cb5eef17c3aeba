#pragma once

#include <mutex>

#include "quantities.hpp"

namespace hullfit::model {

/// The regressors for the numbers as typed, worked out on demand. It serves the problem made from
/// these rows and any part of it, which it matches by their data row numbers.
class ExactRegressors {
 public:
  ExactRegressors(const Model& model, Rows rows, std::size_t sample_count);

  expression::Exact at(const Problem& problem, std::size_t row, std::size_t parameter) const;

  /// As a `NullDirectionFinder`.
  std::vector<Box> null_directions(const Problem& problem,
                                   const std::vector<std::size_t>& parameters,
                                   const Context& context) const;

 private:
  bool is_short_decimal(std::size_t parameter) const;

  std::vector<Equation> equations_;
  Rows rows_;
  std::size_t sample_count_;
  /// For the whole problem, by the parameters asked for. Each method asks, some more than once.
  mutable std::map<std::vector<std::size_t>, std::vector<Box>> known_;
  mutable std::mutex mutex_;
};

}  // namespace hullfit::model
