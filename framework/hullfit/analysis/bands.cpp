#include <hullfit/analysis/bands.hpp>
#include <hullfit/analysis/stopwatch.hpp>

namespace hullfit::analysis {

SampleReader::SampleReader(const model::Samples& samples)
    : problem_(*samples.problem), shift_(samples.shift) {
  const std::size_t m = problem_.output_count();
  const std::size_t entries = m * problem_.parameter_count();
  numbers_.resize(2 * m + (problem_.regressor_bounds().empty() ? entries : 2 * entries));
}

double SampleReader::rounding_of(std::size_t row) const {
  const Rounding rounding = problem_.output_rounding();
  return rounding.relative * std::abs(problem_.outputs()[row]) + rounding.absolute;
}

const Sample& SampleReader::at(std::size_t sample) {
  const std::size_t m = problem_.output_count();
  const std::size_t n = problem_.parameter_count();
  const std::vector<Column>& regressors = problem_.regressors();
  const std::vector<Column>& spreads = problem_.regressor_bounds();
  const std::optional<Column>& bound = problem_.noise_bound();
  for (std::size_t i = 0; i < m; ++i) {
    const std::size_t row = sample * m + i;
    numbers_[i] = problem_.outputs()[row];
    // No error is larger than the norm of all.
    const double noise = bound ? (*bound)[row] : problem_.energy_bound().value_or(0);
    numbers_[m + i] = next_up(noise + rounding_of(row));
    for (std::size_t j = 0; j < n; ++j) numbers_[2 * m + i * n + j] = regressors[j][row];
    for (std::size_t j = 0; j < spreads.size(); ++j)
      numbers_[2 * m + (m + i) * n + j] = spreads[j][row];
  }
  const VectorView all(numbers_);
  return sample_ = {all.subspan(2 * m, m * n), all.first(m), all.subspan(m, m),
                    all.subspan(2 * m + m * n)};
}

double SampleReader::measured(std::size_t sample, std::size_t output) const {
  const std::size_t row = sample * problem_.output_count() + output;
  return problem_.outputs()[row] + shift_[row];
}

Interval SampleReader::shifted(Interval band, std::size_t row, double padding) const {
  const double shift = shift_[row];
  if (shift == 0) return band;
  padding += 4 * unit_roundoff * std::abs(shift);
  return {next_down(band.lower + next_down(shift - padding)),
          next_up(band.upper + next_up(shift + padding))};
}

std::vector<Interval> SampleReader::bands(const Set& set, std::size_t sample) {
  std::vector<Interval> found = set.predict(at(sample));
  for (std::size_t i = 0; i < found.size(); ++i)
    found[i] = shifted(found[i], sample * found.size() + i, 0);
  return found;
}

std::vector<Interval> SampleReader::model_values(const Set& set, std::size_t sample) {
  const std::size_t n = problem_.parameter_count();
  const VectorView regressors = at(sample).regressors;
  std::vector<Interval> found(problem_.output_count());
  for (std::size_t i = 0; i < found.size(); ++i) {
    const std::size_t row = sample * found.size() + i;
    found[i] = shifted(set.range(regressors.subspan(i * n, n)), row, rounding_of(row));
  }
  return found;
}

Score score(const Set& set, const model::Samples& samples, double seconds, const Context& context) {
  SampleReader reader(samples);
  Score result{.rows = samples.problem->sample_count()};
  const auto share = [&](std::size_t done) {
    return static_cast<double>(done) / static_cast<double>(result.rows);
  };
  for (std::size_t sample = 0; sample < result.rows; ++sample) {
    if (sample % 64 == 0) context.progress("checking rows", share(sample));
    if (set.explains(reader.at(sample))) continue;
    if (++result.outside <= most_listed_samples) result.outside_samples.push_back(sample);
  }

  // Each round fills the gaps that the last one left, so the rows done are always evenly spaced.
  const Stopwatch stopwatch;
  double total = 0;
  for (std::size_t gap = std::bit_ceil(result.rows); gap > 0; gap /= 2) {
    if (result.width_rows >= 8 && stopwatch.seconds() > seconds / 2) break;
    for (std::size_t sample = result.width_rows == 0 ? 0 : gap; sample < result.rows;
         sample += 2 * gap) {
      if (result.width_rows++ % 64 == 0)
        context.progress("measuring bands", share(result.width_rows));
      for (const Interval band : set.predict(reader.at(sample))) total += band.width();
    }
  }
  result.mean_width =
      total / static_cast<double>(result.width_rows * samples.problem->output_count());
  return result;
}

}  // namespace hullfit::analysis
