#include <hullfit/analysis/bands.hpp>
#include <hullfit/analysis/stopwatch.hpp>
#include <hullfit/search/images.hpp>

namespace hullfit::analysis {
namespace {

constexpr std::size_t fewest_width_rows = 8;
/// In passing, a nonlinear model's bands get this much of a search's work, for this many rows.
constexpr std::size_t passing_budget = 200'000;
constexpr std::size_t passing_rows = 16;

double share_of(std::size_t done, const Score& score) {
  return static_cast<double>(done) / static_cast<double>(score.rows);
}

Score judge_rows(const Set& set, SampleReader& reader, const Context& context) {
  Score result{.rows = reader.samples().problem->sample_count()};
  for (std::size_t sample = 0; sample < result.rows; ++sample) {
    if (sample % 64 == 0) context.progress("checking rows", share_of(sample, result));
    if (reader.explains(set, sample)) continue;
    if (++result.outside <= most_listed_samples) result.outside_samples.push_back(sample);
  }
  return result;
}

double width_of(const std::vector<Interval>& bands) {
  double total = 0;
  for (const Interval band : bands) total += std::max(band.width(), 0.0);
  return total / static_cast<double>(bands.size());
}

}  // namespace

Score score(const Set& set, const model::Samples& samples, double seconds, const Context& context) {
  const search::Atlas atlas(set, context);
  SampleReader reader(samples, &atlas);
  Score result = judge_rows(set, reader, context);

  // Each round fills the gaps that the last one left, so the rows done are always evenly spaced.
  const Stopwatch stopwatch;
  double total = 0;
  for (std::size_t gap = std::bit_ceil(result.rows); gap > 0; gap /= 2) {
    if (result.width_rows >= fewest_width_rows && stopwatch.seconds() > seconds / 2) break;
    for (std::size_t sample = result.width_rows == 0 ? 0 : gap; sample < result.rows;
         sample += 2 * gap) {
      if (result.width_rows++ % 64 == 0)
        context.progress("measuring bands", share_of(result.width_rows, result));
      total += width_of(reader.bands(set, sample));
    }
  }
  result.mean_width = total / static_cast<double>(result.width_rows);
  return result;
}

Score score_in_passing(const Set& set, const model::Samples& samples, double seconds,
                       const Context& context) {
  if (!samples.problem->nonlinear()) return score(set, samples, seconds, context);
  search::Atlas atlas(set, context);
  // With no outliers, no amount of work would find a row outside a set that is right.
  if (samples.problem->outlier_count() == 0) atlas.limit_work(passing_budget);
  SampleReader reader(samples, &atlas);
  Score result = judge_rows(set, reader, context);

  atlas.limit_work(passing_budget);
  const std::size_t count = std::min(result.rows, passing_rows);
  for (std::size_t i = 0; i < count; ++i) {
    const double width = width_of(reader.bands(set, (2 * i + 1) * result.rows / (2 * count)));
    if (reader.caveats().is_rough) {
      result.mean_width = std::numeric_limits<double>::quiet_NaN();
      return result;
    }
    result.mean_width += width / static_cast<double>(count);
  }
  result.width_rows = count;
  return result;
}

}  // namespace hullfit::analysis
