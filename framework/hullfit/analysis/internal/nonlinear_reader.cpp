#include "nonlinear_reader.hpp"

#include <hullfit/expression/interval.hpp>

namespace hullfit::analysis {

using expression::add_upward;
using expression::around;

NonlinearReader::NonlinearReader(const Problem& problem, const search::Atlas& atlas)
    : model_(*problem.nonlinear()),
      set_(atlas.set()),
      images_(atlas, model_.outputs, model_.inputs.size()),
      inputs_(model_.inputs.size()),
      targets_(model_.outputs.size()) {}

const Box& NonlinearReader::inputs_at(std::size_t sample) {
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    const auto& [values, rounding, accuracy] = model_.inputs[i];
    inputs_[i] = around(values[sample], add_upward(rounding[sample], accuracy[sample]));
  }
  return inputs_;
}

search::Images::Range NonlinearReader::band(std::size_t sample, std::size_t output, double noise) {
  search::Images::Range range = images_.range_at_row(output, inputs_at(sample), 2 * noise);
  if (!range.outer.is_empty()) range.outer = expression::add(range.outer, {-noise, noise});
  return range;
}

bool NonlinearReader::explains(std::size_t sample, VectorView outputs, VectorView noise) {
  for (std::size_t i = 0; i < targets_.size(); ++i) targets_[i] = around(outputs[i], noise[i]);
  return images_.may_reach(targets_, inputs_at(sample));
}

}  // namespace hullfit::analysis
