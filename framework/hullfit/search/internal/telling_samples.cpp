#include "telling_samples.hpp"

#include <hullfit/solve/strips.hpp>
#include <numeric>

#include "row_points.hpp"

namespace hullfit::search {
namespace {

/// One point picks this many times as many samples as are wanted, and all points pick among those.
constexpr std::size_t shortlist_factor = 8;
constexpr std::size_t most_points = 24;

/// Keeps the `count` samples with the largest error at any of the points.
void keep_worst(const FunctionRows& rows, std::span<const Vector> points, std::size_t count,
                SampleList& samples) {
  if (samples.size() <= count) return;
  RowPoints errors(rows);
  std::vector<std::pair<double, std::size_t>> ranked;
  ranked.reserve(samples.size());
  for (const std::size_t sample : samples) {
    double worst = 0;
    for (const Vector& point : points) {
      for (std::size_t i = 0; i < rows.output_count(); ++i) {
        const double error = errors.residual(sample * rows.output_count() + i, point, {});
        worst = std::isnan(error) ? infinity : std::max(worst, std::abs(error));
      }
    }
    ranked.emplace_back(-worst, sample);
  }
  std::ranges::nth_element(ranked, ranked.begin() + static_cast<std::ptrdiff_t>(count));
  samples.resize(count);
  for (std::size_t k = 0; k < count; ++k) samples[k] = ranked[k].second;
  std::ranges::sort(samples);
}

}  // namespace

SampleList telling_samples(const Problem& problem, const Matrix& points, std::size_t count) {
  const std::size_t total = problem.sample_count();
  // An outlier's place among those that shape the set goes to the next in line, on every side.
  count += std::min(problem.outlier_count(), total) * (2 * problem.parameter_count() + 1);
  if (points.empty() && count < total) return solve::spread_sample(total, count);
  SampleList samples(total);
  std::iota(samples.begin(), samples.end(), 0);
  if (total <= count) return samples;
  const FunctionRows rows = FunctionRows::of(problem);
  keep_worst(rows, std::span(points).first(1), shortlist_factor * count, samples);
  Matrix some;
  for (const std::size_t i : solve::spread_sample(points.size(), most_points))
    some.push_back(points[i]);
  keep_worst(rows, some, count, samples);
  return samples;
}

}  // namespace hullfit::search
