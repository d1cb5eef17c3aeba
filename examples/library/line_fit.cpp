// Calls hullfit from a program: y = a·x + b on three made-up points, each within 0.5.
#include <hullfit/api/api.hpp>
#include <iostream>

int main() try {
  using hullfit::Vector;
  hullfit::Problem problem({"a", "b"}, {Vector{0, 1, 2}, Vector{1, 1, 1}}, Vector{1, 3, 5});
  problem.set_noise_bound(0.5);

  const hullfit::Estimate estimate = hullfit::load_estimator("polytope")->estimate(problem);
  if (!estimate.set) {
    std::cout << "no line fits\n";
    return 3;
  }
  for (std::size_t j = 0; j < problem.parameter_count(); ++j) {
    const hullfit::Interval side = estimate.set->bounds()[j];
    std::cout << problem.parameter_names()[j] << " in [" << side.lower << ", " << side.upper
              << "]\n";
  }
  const hullfit::Interval at_three = estimate.set->range(Vector{3, 1});
  std::cout << "y(3) in [" << at_three.lower << ", " << at_three.upper << "]\n";
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
