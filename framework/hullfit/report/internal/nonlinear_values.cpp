#include "nonlinear_values.hpp"

#include <hullfit/expression/function.hpp>

namespace hullfit::report {
namespace {

Box inputs_at(const Problem& problem, std::size_t row, bool with_accuracy) {
  const std::size_t sample = row / problem.output_count();
  Box inputs;
  for (const ModelInput& input : problem.nonlinear()->inputs) {
    inputs.push_back(
        expression::around(input.values[sample], with_accuracy ? input.accuracy[sample] : 0));
  }
  return inputs;
}

const Function& function_of(const Problem& problem, std::size_t row) {
  return problem.nonlinear()->outputs[row % problem.output_count()];
}

Box box_at(VectorView point) {
  Box box(point.size());
  std::ranges::transform(point, box.begin(), expression::point);
  return box;
}

}  // namespace

Interval value_at(const Problem& problem, std::size_t row, VectorView point) {
  return expression::image_of(function_of(problem, row), box_at(point),
                              inputs_at(problem, row, true))
      .range;
}

double slope_at(const Problem& problem, std::size_t row, VectorView point, std::size_t parameter) {
  const Box slopes = expression::enclose(function_of(problem, row), box_at(point), point,
                                         inputs_at(problem, row, false))
                         .slopes;
  return !slopes.empty() && slopes[parameter].is_bounded() ? slopes[parameter].midpoint() : 0;
}

}  // namespace hullfit::report
