// Tracks a plant inside a control loop. The plant is simulated: y = 0.8·y[k-1] + b·u[k-1] + e with
// |e| ≤ 0.01, where wear takes b slowly down from 0.5, and a fault halves it at step 300.
#include <hullfit/api/tracker.hpp>
#include <iostream>
#include <random>

int main() try {
  hullfit::api::Tracker tracker(R"(
    model:
      parameters: [a, b]
      equations: y = a*y[k-1] + b*u[k-1]
    noise: {bound: 0.01}
    prior: {a: [0, 1], b: [0.1, 1]}
    track: {drift: {b: 1e-4}}
  )",
                                {"u", "y"});
  std::mt19937 random(1);
  double a = 0.5;
  double b = 0.5;
  double true_b = 0.5;
  double y = 0;
  for (int step = 1; step <= 500; ++step) {
    // The input that would close half the distance to the target, by the middle of the intervals.
    const double target = step / 20 % 2 == 0 ? 1 : -1;
    const double u = ((target + y) / 2 - a * y) / b;
    if (const auto known = tracker.update(hullfit::Vector{u, y})) {
      a = known->bounds[0].midpoint();
      b = known->bounds[1].midpoint();
      if (known->conflict) std::cout << "step " << step << ": the plant has changed\n";
      if (step % 100 == 0) {
        std::cout << "step " << step << ": b in [" << known->bounds[1].lower << ", "
                  << known->bounds[1].upper << "], truly " << true_b << '\n';
      }
    }
    true_b = step == 300 ? true_b / 2 : true_b - 0.5e-4;
    y = 0.8 * y + true_b * u + 1e-5 * (static_cast<double>(random() % 2001) - 1000);
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
