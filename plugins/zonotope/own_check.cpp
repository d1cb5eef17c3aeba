#include "own_check.hpp"

#include <atomic>

namespace hullfit::zonotope {

bool explains_all(const std::function<std::shared_ptr<const Set>()>& make_set,
                  const Problem& problem, const Context& context) {
  constexpr std::size_t task_samples = 256;
  const std::size_t m = problem.output_count();
  const std::size_t n = problem.parameter_count();
  std::atomic<bool> all = true;
  context.parallel_for(
      (problem.sample_count() + task_samples - 1) / task_samples, [&](std::size_t task) {
        const std::shared_ptr<const Set> set = make_set();
        Vector regressors(m * n);
        Vector outputs(m);
        const std::size_t end = std::min(problem.sample_count(), (task + 1) * task_samples);
        for (std::size_t sample = task * task_samples; sample < end && all; ++sample) {
          for (std::size_t i = 0; i < m; ++i) {
            outputs[i] = problem.outputs()[sample * m + i];
            for (std::size_t j = 0; j < n; ++j)
              regressors[i * n + j] = problem.regressors()[j][sample * m + i];
          }
          if (!set->explains({regressors, outputs})) all = false;
        }
      });
  return all;
}

}  // namespace hullfit::zonotope
