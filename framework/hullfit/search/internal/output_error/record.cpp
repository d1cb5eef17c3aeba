#include "record.hpp"

namespace hullfit::search::output_error {
namespace {

/// A bound is stored within this many roundings, of itself and of the reading, of the typed one.
constexpr double bound_roundings = 4;

/// Samples that were selected or joined can have consecutive numbers by chance, so the readings
/// must agree too.
bool follows_on(const Problem& problem, std::size_t sample) {
  if (sample == 0 || problem.data_row(sample) != problem.data_row(sample - 1) + 1) return false;
  const std::vector<Column>& past = problem.regressors();
  for (std::size_t i = 0; i < problem.output_error()->order(); ++i) {
    const double before = i == 0 ? -problem.outputs()[sample - 1] : past[i - 1][sample - 1];
    if (past[i][sample] != before) return false;
  }
  return true;
}

}  // namespace

Record::Record(const Problem& problem) : order(problem.output_error()->order()) {
  const auto add_reading = [&](double value, double bound, Rounding rounding) {
    const double off = rounding_of(value, rounding);
    readings.push_back(value);
    outer_bounds.push_back(next_up(next_up(bound) + off));
    inner_bounds.push_back(next_down(bound - bound_roundings * (off + unit_roundoff * bound)));
  };
  for (std::size_t sample = 0; sample < problem.sample_count(); ++sample) {
    if (!follows_on(problem, sample)) {
      runs.push_back({sample, 0, readings.size()});
      for (std::size_t i = order; i-- > 0;) {
        add_reading(-problem.regressors()[i][sample],
                    problem.output_error()->past_bounds[i][sample],
                    problem.regressor_rounding()[i]);
      }
    }
    add_reading(problem.outputs()[sample], (*problem.noise_bound())[sample],
                problem.output_rounding());
    longest_run = std::max(longest_run, ++runs.back().sample_count);
  }
  largest_reading = largest_of(readings);
  for (std::size_t j = order; j < problem.parameter_count(); ++j) {
    const Column& input = inputs.emplace_back(problem.regressors()[j]);
    largest_inputs.push_back(largest_of({input.data(), input.is_constant() ? 1 : input.size()}));
    input_rounding.push_back(problem.regressor_rounding()[j]);
  }
}

void Record::misfit(const Vector& outputs, const Run& run, VectorView polynomial, VectorView gains,
                    Vector& values) const {
  values.assign(run.sample_count, 0);
  const auto add = [&](double factor, const double* column) {
    for (std::size_t k = 0; k < run.sample_count; ++k) values[k] += factor * column[k];
  };
  for (std::size_t lag = 0; lag <= order; ++lag)
    add(polynomial[lag], &outputs[run.first_reading + order - lag]);
  for (std::size_t j = 0; j < inputs.size(); ++j) {
    if (!inputs[j].is_constant()) {
      add(-gains[j], inputs[j].data() + run.first_sample);
      continue;
    }
    const double term = gains[j] * inputs[j][0];
    for (double& value : values) value -= term;
  }
}

double largest_of(VectorView values) {
  double largest = 0;
  for (const double each : values) largest = std::max(largest, std::abs(each));
  return largest;
}

double sum_of_sizes(VectorView values) {
  double sum = 0;
  for (const double each : values) sum += std::abs(each);
  return sum;
}

Vector polynomial_of(VectorView coordinates, std::size_t unit_lag, double unit) {
  Vector polynomial(coordinates.begin(), coordinates.end());
  polynomial.insert(polynomial.begin() + static_cast<std::ptrdiff_t>(unit_lag), unit);
  return polynomial;
}

}  // namespace hullfit::search::output_error
