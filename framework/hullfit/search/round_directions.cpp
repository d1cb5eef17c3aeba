// Jacobi's method on the shape's correlations: the sum and the difference of two directions of
// equal width are uncorrelated.
#include <hullfit/search/round_directions.hpp>

#include <hullfit/solve/arithmetic.hpp>
#include <utility>

namespace hullfit::search {
namespace {

constexpr std::size_t most_sweeps = 8;
/// A pair is replaced if that leaves at most this share of the area of its parallelogram.
constexpr double worthwhile_share = 0.9;
/// A width below this share of the sizes of its terms is lost in rounding.
constexpr double least_width_share = 1e-11;

}  // namespace

Matrix round_directions(const Box& bounds, const std::function<double(const Vector&)>& width) {
  const std::size_t n = bounds.size();
  const auto resolved_width = [&](const Vector& direction) {
    double size = 0;
    for (std::size_t j = 0; j < n; ++j) size += std::abs(direction[j]) * bounds[j].magnitude();
    const double found = std::max(width(direction), least_width_share * size);
    return std::isnormal(found) ? found : 1;
  };
  Matrix directions = solve::identity(n);
  for (Vector& each : directions) each = solve::scaled(each, 1 / resolved_width(each));
  bool has_changed = true;
  for (std::size_t sweep = 0; sweep < most_sweeps && std::exchange(has_changed, false); ++sweep) {
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t k = 0; k < i; ++k) {
        Vector sum = directions[i];
        Vector difference = sum;
        solve::add_scaled(sum, 1, directions[k]);
        solve::add_scaled(difference, -1, directions[k]);
        const double sum_width = resolved_width(sum);
        const double difference_width = resolved_width(difference);
        if (!(sum_width * difference_width < 2 * worthwhile_share)) continue;
        directions[i] = solve::scaled(sum, 1 / sum_width);
        directions[k] = solve::scaled(difference, 1 / difference_width);
        has_changed = true;
      }
    }
  }
  return directions;
}

}  // namespace hullfit::search
