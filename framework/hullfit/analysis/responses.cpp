// Runs of a set on a record and on a step. The frequency response is in dynamic/bode.cpp.
#include <hullfit/analysis/responses.hpp>
#include <hullfit/expression/evaluate.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>

#include "dynamic/trajectories.hpp"

namespace hullfit::analysis {

using namespace expression;

namespace {

/// A start whose error is below this share of it has only been rounded.
constexpr double rounded_start = 1e-13;

/// What a formula of the data is at a position; the whole line if that cannot be read.
Interval value_of(const model::Formula& formula, const Rows& rows, std::size_t position) {
  bool is_there = true;
  for_each_leaf(formula.expression, [&](const Node& leaf) {
    if (leaf.operation != Operation::column) return;
    const std::size_t at = lagged(position, leaf.lag);
    is_there = is_there && at < rows.count && std::isfinite(rows.columns[leaf.index][at]);
  });
  if (!is_there) return {};
  const Ball value = evaluate_rows(formula.expression, rows, {&position, 1}).front();
  return std::isnan(value.value) ? Interval() : value.range();
}

/// Where the noise-free output lay, `lag` rows before a stretch.
Ball true_start(const Course& course, const Course::Stretch& stretch, std::size_t output,
                std::size_t lag) {
  const Recursion::Output& own = course.recursion().outputs()[output];
  if (!course.is_measured(output) || lag > own.memory) return {};
  const model::Model& model = course.model();
  const Rows& rows = course.rows();
  const std::size_t position = course.positions()[stretch.first] - lag;
  auto range = evaluate_from_leaves<Interval>(own.reading, [&](const Node& leaf) {
    const Interval reading = read_leaf(leaf, rows, position).range();
    const auto accuracy = model.accuracies.find(leaf.index);
    if (leaf.operation != Operation::column || accuracy == model.accuracies.end()) return reading;
    const double off = value_of(accuracy->second, rows, lagged(position, leaf.lag)).magnitude();
    return add(reading, {-off, off});
  });
  if (model.output_error_order) {
    const model::Equation& equation = model.equations[output];
    const double high =
        equation.high ? value_of(*equation.high, rows, position).upper : model.energy.value_or(0);
    range = subtract(range,
                     {equation.low ? value_of(*equation.low, rows, position).lower : -high, high});
  }
  const double middle = range.is_bounded() ? range.midpoint() : 0;
  return {middle, radius_about(range, middle)};
}

Excitation excitation_of(const Course& course, const LinearSystem& system) {
  Excitation excitation{course.stretches()};
  for (const Course::Stretch& stretch : course.stretches()) {
    std::vector<Ball>& starts = excitation.starts.emplace_back();
    for (std::size_t lag = 1; lag <= system.longest_feedback(); ++lag) {
      for (std::size_t output = 0; output < system.size(); ++output) {
        const Ball start = starts.emplace_back(true_start(course, stretch, output, lag));
        if (start.error > rounded_start * std::abs(start.value))
          excitation.has_uncertain_starts = true;
      }
    }
  }
  // A plain column is read as it is needed, since a model may have hundreds of its lags.
  std::vector<std::vector<Ball>> worked_out(system.drives.size());
  for (std::size_t t = 0; t < worked_out.size(); ++t) {
    const Expression& signal = system.drives[t].signal;
    if (!signal->operands.empty())
      worked_out[t] = evaluate_rows(signal, course.rows(), course.positions());
  }
  excitation.read = [&, worked_out = std::move(worked_out)](std::size_t step,
                                                            std::vector<Ball>& signals) {
    for (std::size_t t = 0; t < signals.size(); ++t) {
      signals[t] = worked_out[t].empty() ? read_leaf(*system.drives[t].signal, course.rows(),
                                                     course.positions()[step])
                                         : worked_out[t][step];
    }
  };
  return excitation;
}

/// The entries from `first` on.
Envelope part_of(const Envelope& all, std::size_t first, std::size_t count) {
  const auto slice = [&](const Box& box) {
    const auto part = std::span(box).subspan(first, count);
    return Box(part.begin(), part.end());
  };
  return {{}, slice(all.bounds), slice(all.attained)};
}

}  // namespace

bool is_linear_system(const model::Model& model) {
  return LinearSystem::of(model, Recursion(model)).has_value();
}

std::vector<std::string> inputs_of(const model::Model& model) {
  return LinearSystem::require(model, Recursion(model)).inputs;
}

std::vector<Envelope> simulate_set(const Course& course, const ModelSet& models,
                                   const Context& context, double effort) {
  const StandardArithmetic standard;
  const LinearSystem system = LinearSystem::require(course.model(), course.recursion());
  const Excitation excitation = excitation_of(course, system);
  const Envelope all =
      envelope_of(Trajectories(system, excitation, models.bounds), models, context, effort);
  std::vector<Envelope> envelopes;
  for (Vector& estimate : simulate(course, models.estimate, context)) {
    envelopes.push_back(part_of(all, envelopes.size() * course.size(), course.size()));
    envelopes.back().estimate = std::move(estimate);
  }
  return envelopes;
}

std::vector<Envelope> step_response(const model::Model& model, const ModelSet& models,
                                    std::size_t input, std::size_t count, const Context& context,
                                    double effort) {
  const StandardArithmetic standard;
  const LinearSystem system = LinearSystem::require(model, Recursion(model)).driven_by(input);
  // Row p gives an output at time p less its lag. Leads see the step before row 0.
  std::ptrdiff_t first_row = std::ranges::min(system.output_lags);
  for (const auto& drive : system.drives) first_row = std::min(first_row, drive.lag);
  const auto offset_of = [&](std::ptrdiff_t lag) {
    return static_cast<std::size_t>(lag - first_row);
  };
  const std::size_t length = count + offset_of(std::ranges::max(system.output_lags));
  const Excitation excitation{
      {{0, length}}, [&](std::size_t step, std::vector<Ball>& signals) {
        for (std::size_t t = 0; t < signals.size(); ++t)
          signals[t] = {step >= offset_of(system.drives[t].lag) ? 1.0 : 0.0};
      }};
  const Trajectories trajectories(system, excitation, models.bounds);
  const Envelope all = envelope_of(trajectories, models, context, effort);
  const Box at_estimate = trajectories.at(models.estimate);
  std::vector<Envelope> envelopes;
  for (std::size_t output = 0; output < system.size(); ++output) {
    const std::size_t first = output * length + offset_of(system.output_lags[output]);
    Envelope& own = envelopes.emplace_back(part_of(all, first, count));
    for (std::size_t k = 0; k < count; ++k) {
      const Interval value = at_estimate[first + k];
      own.estimate.push_back(value.width() == 0 ? value.lower : std::nan(""));
    }
  }
  return envelopes;
}

}  // namespace hullfit::analysis
