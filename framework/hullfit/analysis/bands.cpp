#include <hullfit/analysis/bands.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/search/output_error_predictor.hpp>

#include "internal/nonlinear_reader.hpp"

namespace hullfit::analysis {

using expression::add;
using expression::around;
using model::error_of;

SampleReader::SampleReader(const model::Samples& samples, const search::Atlas* atlas)
    : samples_(samples),
      problem_(*samples.problem),
      regressors_(problem_.nonlinear() ? 0 : problem_.output_count() * problem_.parameter_count()),
      outputs_(problem_.output_count()),
      noise_(outputs_),
      spreads_(regressors_),
      rounding_(outputs_),
      errors_(problem_.parameter_count()),
      atlas_(atlas) {}

const Sample& SampleReader::at(std::size_t sample) {
  const std::size_t m = problem_.output_count();
  const std::size_t n = regressors_.size() / m;
  const Column* const regressors = n > 0 ? problem_.regressors().data() : nullptr;
  const std::vector<Column>& spreads = problem_.regressor_bounds();
  const std::optional<Column>& bound = problem_.noise_bound();
  // A stated bound may have been rounded down once.
  const auto as_stated = [](double value) { return value == 0 ? 0 : next_up(value); };
  for (std::size_t i = 0; i < m; ++i) {
    const std::size_t row = sample * m + i;
    outputs_[i] = problem_.outputs()[row];
    rounding_[i] = error_of(outputs_[i], problem_.output_rounding());
    // No error is larger than the norm of all.
    const double noise = bound ? (*bound)[row] : problem_.energy_bound().value_or(0);
    noise_[i] = next_up(as_stated(noise) + rounding_[i]);
    for (std::size_t j = 0; j < n; ++j) {
      regressors_[i * n + j] = regressors[j][row];
      spreads_[i * n + j] = spreads.empty() ? 0 : as_stated(spreads[j][row]);
    }
  }
  return sample_ = {regressors_, outputs_, noise_, spreads.empty() ? VectorView() : spreads_};
}

const Sample& SampleReader::for_set(const Set& set, std::size_t sample) {
  if (!directions_ || &directions_->set() != &set) {
    directions_.emplace(set);
    set_has_own_noise_ = !set.estimated_noise().empty();
  }
  at(sample);
  const std::size_t n = problem_.parameter_count();
  const std::vector<Rounding>& rounding = problem_.regressor_rounding();
  for (std::size_t i = 0; i < outputs_.size(); ++i) {
    const std::span<double> regressors = std::span(regressors_).subspan(i * n, n);
    for (std::size_t j = 0; j < n; ++j) errors_[j] = error_of(regressors[j], rounding[j]);
    const std::size_t row = sample * outputs_.size() + i;
    ExactDirection exact;
    if (samples_.exact_regressor)
      exact = [this, row](std::size_t j) { return samples_.exact_regressor(row, j); };
    const double allowance =
        directions_->absorb(regressors, errors_, std::span(spreads_).subspan(i * n, n), exact);
    if (allowance == 0) continue;
    rounding_[i] = next_up(rounding_[i] + allowance);
    noise_[i] = next_up(noise_[i] + allowance);
  }
  const bool has_spread =
      std::any_of(spreads_.begin(), spreads_.end(), [](double spread) { return spread > 0; });
  sample_.regressor_bounds = has_spread ? spreads_ : VectorView();
  return sample_;
}

NonlinearReader& SampleReader::for_nonlinear(const Set& set, std::size_t sample,
                                             bool is_noise_free) {
  if (!nonlinear_ || &nonlinear_->set() != &set) {
    nonlinear_ = std::make_shared<NonlinearReader>(
        problem_, atlas_ != nullptr && &atlas_->set() == &set ? *atlas_ : search::Atlas(set));
    own_noise_ = set.estimated_noise();
  }
  at(sample);
  for (std::size_t i = 0; i < own_noise_.size() && !is_noise_free; ++i)
    noise_.at(i) = next_up(own_noise_[i] + rounding_[i]);
  return *nonlinear_;
}

std::vector<Interval> SampleReader::nonlinear_bands(const Set& set, std::size_t sample,
                                                    bool is_noise_free) {
  NonlinearReader& reader = for_nonlinear(set, sample, is_noise_free);
  std::vector<Interval> found(outputs_.size());
  caveats_ = {};
  for (std::size_t i = 0; i < found.size(); ++i) {
    const auto [band, is_settled, has_hole] = reader.band(sample, i, noise_[i]);
    found[i] = band.is_empty() ? empty_interval : shifted(band, sample * found.size() + i);
    caveats_ = {caveats_.is_rough || !is_settled, caveats_.has_hole || has_hole};
  }
  return found;
}

void SampleReader::go_on_from(Memory memory) {
  predictor_ = std::move(memory);
  if (predictor_) predictor_->read(problem_);
}

search::OutputErrorPredictor& SampleReader::predictor_for(const Set& set) {
  if (!predictor_ || &predictor_->set() != &set)
    go_on_from(
        std::make_shared<search::OutputErrorPredictor>(set, problem_.output_error()->order()));
  return *predictor_;
}

double SampleReader::measured(std::size_t sample, std::size_t output) const {
  const std::size_t row = sample * problem_.output_count() + output;
  return problem_.outputs()[row] + samples_.shift[row];
}

// The true shift is the true left side less the true output, and both were rounded.
Interval SampleReader::shifted(Interval band, std::size_t row) const {
  const double shift = samples_.shift[row];
  const double output = problem_.outputs()[row];
  const double left_error = error_of(std::abs(output) + std::abs(shift), samples_.left_rounding);
  if (shift == 0 && left_error == 0) return band;
  return add(band, around(shift, 2 * (left_error + error_of(shift, {}) +
                                      error_of(output, problem_.output_rounding()))));
}

bool SampleReader::explains(const Set& set, std::size_t sample) {
  const StandardArithmetic standard;
  if (problem_.nonlinear()) return for_nonlinear(set, sample).explains(sample, outputs_, noise_);
  if (problem_.output_error()) {
    at(sample);
    return predictor_for(set).may_lie_in(sample, around(outputs_[0], noise_[0]));
  }
  // Rounding only widens a band, so a bounded set can clear most samples without it.
  if (is_bounded(set.bounds()) && set.explains(at(sample))) return true;
  if (set.explains(for_set(set, sample))) return true;
  if (!set_has_own_noise_) return false;
  // Such a set does not read the sample's noise, so the outputs move by their rounding instead.
  const std::vector<Interval> found = set.predict(sample_);
  for (std::size_t i = 0; i < found.size(); ++i) {
    const Interval typed = around(outputs_[i], rounding_[i]);
    if (found[i].is_bounded())
      outputs_[i] = std::clamp(found[i].midpoint(), typed.lower, typed.upper);
  }
  return set.explains(sample_);
}

std::vector<Interval> SampleReader::bands(const Set& set, std::size_t sample) {
  const StandardArithmetic standard;
  if (problem_.nonlinear()) return nonlinear_bands(set, sample, false);
  if (problem_.output_error()) {
    const Interval output = predictor_for(set).noise_free(sample);
    const double noise = at(sample).noise_bounds[0];
    return {output.is_empty() ? output : shifted(add(output, {-noise, noise}), sample)};
  }
  std::vector<Interval> found = set.predict(for_set(set, sample));
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (set_has_own_noise_) found[i] = add(found[i], {-rounding_[i], rounding_[i]});
    found[i] = shifted(found[i], sample * found.size() + i);
  }
  return found;
}

std::vector<Interval> SampleReader::model_values(const Set& set, std::size_t sample) {
  const StandardArithmetic standard;
  if (problem_.nonlinear()) return nonlinear_bands(set, sample, true);
  if (problem_.output_error()) return {predictor_for(set).noise_free(sample)};
  const std::size_t n = problem_.parameter_count();
  const Sample& numbers = for_set(set, sample);
  std::vector<Interval> found(problem_.output_count());
  for (std::size_t i = 0; i < found.size(); ++i) {
    const VectorView spread = numbers.regressor_bounds.empty()
                                  ? VectorView()
                                  : numbers.regressor_bounds.subspan(i * n, n);
    const Interval range = set.range(numbers.regressors.subspan(i * n, n), spread);
    found[i] = shifted(add(range, {-noise_[i], noise_[i]}), sample * found.size() + i);
  }
  return found;
}

}  // namespace hullfit::analysis
