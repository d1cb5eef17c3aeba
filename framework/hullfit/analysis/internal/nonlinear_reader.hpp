#pragma once

#include <hullfit/sdk/problem.hpp>
#include <hullfit/search/images.hpp>

namespace hullfit::analysis {

/// What a set says about the samples of a nonlinear problem, in the problem's terms.
class NonlinearReader {
 public:
  /// The problem must outlive it.
  NonlinearReader(const Problem& problem, const search::Atlas& atlas);

  const Set& set() const { return set_; }

  /// Where an output may fall that errs by at most `noise`.
  search::Images::Range band(std::size_t sample, std::size_t output, double noise);
  /// False only if no point of the set gives all the outputs together, each within its noise.
  bool explains(std::size_t sample, VectorView outputs, VectorView noise);

 private:
  /// Every value that each input may have had.
  const Box& inputs_at(std::size_t sample);

  const NonlinearModel& model_;
  const Set& set_;
  search::Images images_;
  Box inputs_;
  Box targets_;
};

}  // namespace hullfit::analysis
