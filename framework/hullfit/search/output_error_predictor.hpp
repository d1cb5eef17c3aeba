#pragma once

#include <hullfit/sdk/problem.hpp>
#include <hullfit/sdk/set.hpp>
#include <memory>

namespace hullfit::search {

/// Where the noise-free output w of a new record lies, for every model of a set that explains the
/// record's earlier rows.
///
/// It weights the last equations by the impulse response of 1/F̂, which comes near to running the
/// model on the inputs alone. So the errors of earlier readings add little, and a plant that has
/// changed drifts out of the band. A set that is too wide for one F̂ is cut into slices.
class OutputErrorPredictor {
 public:
  /// The set's first `order` parameters are F's. It must outlive the predictor.
  OutputErrorPredictor(const Set& set, std::size_t order);
  ~OutputErrorPredictor();

  const Set& set() const;

  /// Takes the samples of an output-error problem, of which it never reads the outputs. They go on
  /// from those before if their data rows do.
  void read(const Problem& samples);

  /// For one of the samples read last.
  Interval noise_free(std::size_t sample);
  /// False only if that interval misses `range`. Mostly far quicker.
  bool may_lie_in(std::size_t sample, Interval range);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace hullfit::search
