#include <fmt/core.h>

#include <hullfit/analysis/simulation.hpp>
#include <hullfit/expression/evaluate.hpp>
#include <hullfit/model/gaps.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/text/names.hpp>
#include <set>

namespace hullfit::analysis {

using namespace expression;

namespace {

constexpr std::size_t steps_between_checks = 4096;

}  // namespace

Course::Course(model::Model model, const data::Table& table, std::optional<model::RowRange> range,
               bool skip_missing)
    : model_(std::move(model)), recursion_(model_) {
  const model::RowRange chosen = range.value_or(model::RowRange{1, table.row_count()});
  if (chosen.last > table.row_count()) {
    throw InputError(fmt::format("the rows end at {}, but {} has only {}", chosen.last,
                                 table.source(), table.row_count()));
  }
  rows_.first_row = chosen.first - 1;
  rows_.count = chosen.last + 1 - chosen.first;
  take_columns(table);
  lay_out(table, skip_missing);
}

void Course::take_columns(const data::Table& table) {
  rows_.columns.resize(model_.columns.size());
  rows_.digits.resize(model_.columns.size(), Digits::lost);
  const auto has = [&](std::size_t index) { return table.find(model_.columns[index]).has_value(); };
  for (const auto& entry : model_.reads()) {
    const std::size_t index = entry.first;
    rows_.columns[index] = Column::constant(std::nan(""), rows_.count);
    const auto found = table.find(model_.columns[index]);
    if (!found) continue;
    rows_.columns[index] = table.numbers(*found).slice(rows_.first_row, rows_.count);
    rows_.digits[index] = table.digits(*found);
  }
  for (const Recursion::Output& output : recursion_.outputs()) {
    bool is_there = true;
    for_each_leaf(output.reading, [&](const Node& leaf) {
      is_there = is_there && (leaf.operation != Operation::column || has(leaf.index));
    });
    is_measured_.push_back(is_there);
    for_each_leaf(output.next, [&](const Node& leaf) {
      if (leaf.operation != Operation::column || recursion_.output_of(leaf) || has(leaf.index))
        return;
      throw InputError(
          fmt::format("{} has no column '{}', which the model needs; its columns are {}",
                      table.source(), model_.columns[leaf.index], text::list_names(table.names())));
    });
  }
}

bool Course::can_read(const data::Table& table, const std::vector<Reading>& readings,
                      std::size_t position, bool skip_missing) const {
  for (const auto& [index, lag] : readings) {
    const double cell = rows_.columns[index][lagged(position, lag)];
    if (std::abs(cell) <= model::largest_value) continue;
    const std::size_t row = rows_.first_row + lagged(position, lag);
    const std::size_t column = *table.find(model_.columns[index]);
    model::accept_gap(table, column, row, skip_missing);
    return false;
  }
  return true;
}

void Course::lay_out(const data::Table& table, bool skip_missing) {
  std::set<Reading> of_inputs;
  std::set<Reading> of_start;
  // How far a step reads ahead and back.
  std::ptrdiff_t lead = 0;
  std::ptrdiff_t history = 0;
  const auto add = [&](std::set<Reading>& readings, const Node& leaf, std::ptrdiff_t extra_lag) {
    if (leaf.operation != Operation::column || recursion_.output_of(leaf)) return;
    readings.emplace(leaf.index, leaf.lag + extra_lag);
    lead = std::max(lead, -(leaf.lag + extra_lag));
    history = std::max(history, leaf.lag + extra_lag);
  };
  for (std::size_t i = 0; i < recursion_.outputs().size(); ++i) {
    const Recursion::Output& output = recursion_.outputs()[i];
    for_each_leaf(output.next, [&](const Node& leaf) { add(of_inputs, leaf, 0); });
    if (!is_measured_[i]) continue;
    const auto memory = static_cast<std::ptrdiff_t>(output.memory);
    history = std::max(history, memory);
    for_each_leaf(output.reading, [&](const Node& leaf) {
      lead = std::max(lead, -leaf.lag);
      history = std::max(history, leaf.lag);
      for (std::ptrdiff_t lag = 1; lag <= memory; ++lag) add(of_start, leaf, lag);
    });
  }
  const std::vector<Reading> inputs(of_inputs.begin(), of_inputs.end());
  const std::vector<Reading> start(of_start.begin(), of_start.end());
  auto next_break = std::ranges::upper_bound(table.breaks(), rows_.first_row);
  std::size_t record_start = 0;
  bool is_running = false;
  for (std::size_t position = 0; position < rows_.count; ++position) {
    if (next_break != table.breaks().end() && *next_break == rows_.first_row + position) {
      ++next_break;
      record_start = position;
      is_running = false;
    }
    std::size_t record_end = rows_.count;
    if (next_break != table.breaks().end())
      record_end = std::min(record_end, *next_break - rows_.first_row);
    if (position < lagged(record_start, -history) || lagged(position, -lead) >= record_end)
      continue;
    const bool was_running = is_running;
    is_running = can_read(table, inputs, position, skip_missing) &&
                 (was_running || can_read(table, start, position, skip_missing));
    if (!is_running) {
      ++skipped_;
      continue;
    }
    if (!was_running) stretches_.push_back({positions_.size(), 0});
    ++stretches_.back().count;
    positions_.push_back(position);
  }
  if (!positions_.empty()) return;
  throw InputError(fmt::format(
      "{}: no row is left to simulate: {}", table.source(),
      skipped_ > 0 ? "each has a missing value"
                   : fmt::format("the first {} serve as history for the lags", history)));
}

bool Course::has_uncertain_inputs() const {
  bool found = false;
  for (const Recursion::Output& output : recursion_.outputs()) {
    for_each_leaf(output.next, [&](const Node& leaf) {
      found =
          found || (leaf.operation == Operation::column && model_.accuracies.contains(leaf.index));
    });
  }
  for (const model::Equation& equation : model_.equations) {
    for (const auto& entry : equation.terms) found = found || entry.second.bound.has_value();
  }
  return found;
}

Ball Course::start(const Stretch& stretch, std::size_t output, std::size_t lag) const {
  if (!is_measured_[output]) return {};
  const std::size_t position = positions_[stretch.first] - lag;
  return evaluate_rows(recursion_.outputs()[output].reading, rows_, {&position, 1}).front();
}

Vector Course::measured(std::size_t output) const {
  Vector values(size(), std::nan(""));
  if (!is_measured_[output]) return values;
  const StandardArithmetic standard;
  for (std::size_t step = 0; step < size(); ++step) {
    bool is_there = true;
    const auto read = [&](const Node& leaf) {
      const Ball cell = read_leaf(leaf, rows_, positions_[step]);
      is_there = is_there && std::abs(cell.value) <= model::largest_value;
      return is_there ? cell : Ball{};
    };
    const Ball value = evaluate_from_leaves<Ball>(recursion_.outputs()[output].reading, read);
    if (is_there) values[step] = value.value;
  }
  return values;
}

Matrix simulate(const Course& course, VectorView point, const Context& context) {
  const StandardArithmetic standard;
  const Recursion& recursion = course.recursion();
  Matrix values(recursion.outputs().size(), Vector(course.size(), std::nan("")));
  for (const Course::Stretch& stretch : course.stretches()) {
    std::size_t step = stretch.first;
    const auto read = [&](const Node& leaf) -> Ball {
      if (leaf.operation == Operation::parameter) return {point[leaf.index]};
      const auto output = recursion.output_of(leaf);
      if (!output) return {read_leaf(leaf, course.rows(), course.positions()[step]).value};
      const auto lag = static_cast<std::size_t>(leaf.lag);
      if (step >= stretch.first + lag) return {values[*output][step - lag]};
      return {course.start(stretch, *output, stretch.first + lag - step).value};
    };
    for (bool has_value = true; has_value && step < stretch.first + stretch.count; ++step) {
      if (step % steps_between_checks == 0) context.check_cancelled();
      for (const std::size_t i : recursion.order()) {
        const double value = evaluate_from_leaves<Ball>(recursion.outputs()[i].next, read).value;
        has_value = std::isfinite(value);
        if (!has_value) break;
        values[i][step] = value;
      }
    }
  }
  return values;
}

std::optional<double> fit_percent(VectorView measured, VectorView simulated) {
  long double sum = 0;
  std::size_t count = 0;
  Interval readings = empty_interval;
  for (const double value : measured) {
    if (std::isnan(value)) continue;
    sum += value;
    ++count;
    readings = hull(readings, {value, value});
  }
  if (!(readings.width() > 0)) return std::nullopt;
  const long double mean = sum / static_cast<long double>(count);
  long double errors = 0;
  long double spread = 0;
  for (std::size_t step = 0; step < measured.size(); ++step) {
    const long double value = measured[step];
    if (std::isnan(value)) continue;
    errors += (value - simulated[step]) * (value - simulated[step]);
    spread += (value - mean) * (value - mean);
  }
  return std::isnan(errors) ? -infinity
                            : static_cast<double>(100 * (1 - std::sqrt(errors / spread)));
}

}  // namespace hullfit::analysis
