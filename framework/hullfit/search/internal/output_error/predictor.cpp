// The equations of rows k, k − 1, …, weighted by g₀ = 1, g₁, …, add up to
//   w(k) = φ·θ − Σⱼ gⱼ·y(k − j) + Σₚ (c∗g)ₚ·e(k − p),   where φ = Σⱼ gⱼ·X(k − j),
// and the last two sums start at 1. That holds for any weights.
#include <hullfit/expression/interval.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/search/output_error_predictor.hpp>
#include <hullfit/solve/arithmetic.hpp>

#include "error_ranges.hpp"
#include "slices.hpp"

namespace hullfit::search {
namespace {

using output_error::Slice;
using solve::Wide;

/// The latest samples, in entries that follow each other within a run. A run begins with `order`
/// entries that have a reading but no regressors, and the newest entry has no reading yet.
struct History {
  Vector readings;
  Vector bounds;
  /// The regressors after F's, and how far the true ones may lie from them.
  Matrix inputs;
  Matrix input_errors;
  /// How many samples of its run end at each entry.
  std::vector<std::size_t> run_lengths;
  std::size_t last_row = 0;

  void add_entry(std::size_t run_length) {
    run_lengths.push_back(run_length);
    for_each_column([](Vector& column) { column.push_back(0); });
  }

  void keep_last(std::size_t count) {
    const auto trim = [&](auto& column) {
      column.erase(column.begin(), column.end() - static_cast<std::ptrdiff_t>(count));
    };
    trim(run_lengths);
    for_each_column(trim);
  }

  template <typename Visit>
  void for_each_column(const Visit& visit) {
    visit(readings);
    visit(bounds);
    for (Matrix* columns : {&inputs, &input_errors}) std::ranges::for_each(*columns, visit);
  }
};

/// w(k) lies within `radius` of direction·θ + offset.
struct Forecast {
  Vector direction;
  double offset = 0;
  double radius = 0;

  Interval about(Interval product) const {
    return expression::add(product, expression::around(offset, radius));
  }
};

}  // namespace

struct OutputErrorPredictor::State {
  const Set& set;
  std::size_t order;
  std::optional<std::vector<Slice>> slices;
  History history;
  /// Of the samples read last.
  std::vector<std::size_t> entries;

  Forecast forecast(const Slice& slice, std::size_t entry, std::size_t most) const;
  Interval band(const Slice& slice, std::size_t entry) const;
};

Forecast OutputErrorPredictor::State::forecast(const Slice& slice, std::size_t entry,
                                               std::size_t most) const {
  const auto& [all_weights, noise_gains] = slice.weighting;
  const std::size_t count = std::min({most, all_weights.size(), history.run_lengths[entry]});
  const VectorView weights = VectorView(all_weights).first(count);
  const Wide rounding = solve::wide_error(count + order + slice.bounds.size());
  const auto weighted = [&](const Vector& column, std::size_t lag, std::size_t first) {
    solve::WideSum sum;
    for (std::size_t j = first; j < count; ++j) {
      const Wide term = static_cast<Wide>(weights[j]) * column[entry - lag - j];
      sum.value += term;
      sum.size += std::abs(term);
    }
    return sum;
  };

  Forecast found;
  Wide radius = 0;
  const auto rounded = [&](solve::WideSum sum, Wide error, double multiplier) {
    const auto value = static_cast<double>(sum.value);
    error += rounding * sum.size + std::abs(value - sum.value);
    if (error > 0) radius += error * multiplier;
    return value;
  };
  found.offset = -rounded(weighted(history.readings, 0, 1), 0, 1);
  for (std::size_t j = 0; j < slice.bounds.size(); ++j) {
    const double size = slice.bounds[j].magnitude();
    found.direction.push_back(
        j < order ? -rounded(weighted(history.readings, j + 1, 0), 0, size)
                  : rounded(weighted(history.inputs[j - order], 0, 0),
                            weighted(history.input_errors[j - order], 0, 0).size, size));
  }
  for (std::size_t p = 1; p < count + order; ++p) {
    const double gain =
        p < count ? noise_gains[p] : output_error::noise_gain(slice.range, weights, p);
    radius += static_cast<Wide>(gain) * history.bounds[entry - p];
  }
  found.radius = solve::round_up((1 + 2 * rounding) * radius);
  return found;
}

// Early in a run, or under inputs far past the fit's, the newest equation alone says more. The
// narrower of the two is taken and not their overlap, so that one bad reading does not flag the
// next.
Interval OutputErrorPredictor::State::band(const Slice& slice, std::size_t entry) const {
  const auto over_slice = [&](const Forecast& each) {
    if (!std::isfinite(solve::norm(each.direction) + each.offset + each.radius)) return Interval();
    return each.about({-slice.polytope->support(solve::scaled(each.direction, -1)),
                       slice.polytope->support(each.direction)});
  };
  const Interval simulated = over_slice(forecast(slice, entry, output_error::most_weights));
  const Forecast one_step = forecast(slice, entry, 1);
  if (simulated.width() <= 2 * one_step.radius) return simulated;
  return std::ranges::min(simulated, over_slice(one_step), {}, &Interval::width);
}

OutputErrorPredictor::OutputErrorPredictor(const Set& set, std::size_t order) {
  const StandardArithmetic standard;
  const Matrix columns(set.dimension() - order);
  state_ = std::make_unique<State>(State{set,
                                         order,
                                         output_error::slices_of(set, order),
                                         {.inputs = columns, .input_errors = columns}});
}

OutputErrorPredictor::~OutputErrorPredictor() = default;

const Set& OutputErrorPredictor::set() const { return state_->set; }

void OutputErrorPredictor::read(const Problem& samples) {
  const StandardArithmetic standard;
  const std::size_t order = state_->order;
  History& history = state_->history;
  const std::size_t memory = output_error::most_weights + order;
  if (history.readings.size() > 2 * memory) history.keep_last(memory);
  state_->entries.clear();
  const std::vector<Column>& spreads = samples.regressor_bounds();
  for (std::size_t sample = 0; sample < samples.sample_count(); ++sample) {
    const std::size_t row = samples.data_row(sample);
    const bool goes_on = !history.readings.empty() && row == history.last_row + 1;
    history.last_row = row;
    for (std::size_t i = 0; i < order && !goes_on; ++i) history.add_entry(0);
    history.add_entry(goes_on ? history.run_lengths.back() + 1 : 1);
    const std::size_t entry = state_->entries.emplace_back(history.readings.size() - 1);
    for (std::size_t j = 0; j < samples.parameter_count(); ++j) {
      const double value = samples.regressors()[j][sample];
      double error = output_error::rounding_of(value, samples.regressor_rounding()[j]);
      if (!spreads.empty()) error = next_up(error + next_up(spreads[j][sample]));
      if (j >= order) {
        history.inputs[j - order][entry] = value;
        history.input_errors[j - order][entry] = error;
      } else if (j == 0 || !goes_on) {
        history.readings[entry - 1 - j] = -value;
        history.bounds[entry - 1 - j] =
            next_up(error + next_up(samples.output_error()->past_bounds[j][sample]));
      }
    }
  }
}

Interval OutputErrorPredictor::noise_free(std::size_t sample) {
  const StandardArithmetic standard;
  if (!state_->slices) return {};
  Interval whole = empty_interval;
  for (const Slice& slice : *state_->slices)
    whole = hull(whole, state_->band(slice, state_->entries.at(sample)));
  return whole;
}

bool OutputErrorPredictor::may_lie_in(std::size_t sample, Interval range) {
  const StandardArithmetic standard;
  if (!state_->slices) return true;
  // A slice's band is one of its two forecasts, so what both allow at a point lies within it.
  for (const Slice& slice : *state_->slices) {
    Interval allowed = slice.inner_point.empty() ? empty_interval : range;
    for (const std::size_t most : {std::size_t{1}, output_error::most_weights}) {
      if (allowed.is_empty()) break;
      const Forecast each = state_->forecast(slice, state_->entries.at(sample), most);
      allowed = intersect(
          allowed, each.about(expression::point(solve::dot(each.direction, slice.inner_point))));
    }
    if (!allowed.is_empty()) return true;
  }
  return !intersect(noise_free(sample), range).is_empty();
}

}  // namespace hullfit::search
