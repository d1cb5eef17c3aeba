#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <hullfit/analysis/reliability.hpp>

namespace hullfit::analysis {

double reliable_share(std::size_t samples, std::size_t decision_variables, double confidence) {
  // With nothing to decide, that all samples held is still no more than one variable's evidence.
  const std::size_t variables = std::max<std::size_t>(decision_variables, 1);
  if (samples < variables) return 0;
  return boost::math::ibeta_inv(static_cast<double>(samples - variables + 1),
                                static_cast<double>(variables), 1 - confidence);
}

}  // namespace hullfit::analysis
