#include <fmt/core.h>

#include <algorithm>
#include <hullfit/model/excerpt.hpp>
#include <hullfit/model/gaps.hpp>
#include <numeric>

#include "internal/assembly.hpp"

namespace hullfit::model {
namespace {

Column picked(const Column& column, const std::vector<std::size_t>& indices) {
  Vector values(indices.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = column[indices[i]];
  return values;
}

Column shifted(const Column& column, double shift) {
  Vector values(column.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = column[i] + shift;
  return values;
}

Column chained(const Column& first, const Column& second) {
  if (first.size() == 0 || second.size() == 0) return first.size() == 0 ? second : first;
  Vector values(first.size() + second.size());
  for (std::size_t i = 0; i < first.size(); ++i) values[i] = first[i];
  for (std::size_t i = 0; i < second.size(); ++i) values[first.size() + i] = second[i];
  return values;
}

}  // namespace

Excerpt Excerpt::select(const std::vector<std::size_t>& samples) const {
  Excerpt part{picked(rows, samples), {}, digits};
  for (const Column& reading : readings) part.readings.push_back(picked(reading, samples));
  return part;
}

Excerpt Excerpt::followed_by(const Excerpt& later, double shift) const {
  if (later.digits.empty()) return *this;
  Excerpt both = later;
  both.rows = chained(rows, shifted(later.rows, shift));
  for (std::size_t i = 0; i < digits.size(); ++i) {
    both.readings[i] = chained(readings[i], later.readings[i]);
    both.digits[i] = mixed(digits[i], later.digits[i]);
  }
  return both;
}

Excerpter::Excerpter(Model model)
    : columns_(model.columns), lag_(model.longest_lag()), span_(lag_ + model.longest_lead()) {
  for (const auto& [column, lags] : model.reads()) {
    for (const std::ptrdiff_t lag : lags) readings_.emplace_back(column, lag);
  }
  const auto flatten = [&](Formula& formula) {
    formula.expression = without_lags(formula.expression);
  };
  for (Equation& equation : model.equations) {
    flatten(equation.left);
    for (auto& entry : equation.terms) flatten(entry.second.regressor);
    for (std::optional<Formula>* formula : {&equation.offset, &equation.low, &equation.high}) {
      if (*formula) flatten(**formula);
    }
  }
  flat_ = {std::move(model.parameters), std::move(model.equations)};
}

Expression Excerpter::without_lags(const Expression& expression) {
  const auto node = std::make_shared<Node>(*expression);
  for (Expression& operand : node->operands) operand = without_lags(operand);
  if (node->operation == Operation::column) {
    const auto found = std::ranges::lower_bound(readings_, Reading(node->index, node->lag));
    node->index = static_cast<std::size_t>(found - readings_.begin());
  } else if (node->operation == Operation::row) {
    const auto found = std::ranges::find(row_lags_, node->lag);
    node->index = readings_.size() + static_cast<std::size_t>(found - row_lags_.begin());
    node->operation = Operation::column;
    if (found == row_lags_.end()) row_lags_.push_back(node->lag);
  }
  node->lag = 0;
  return node;
}

Excerpt Excerpter::take(const data::Table& table, std::size_t first, std::size_t count,
                        bool skip_missing, std::size_t& skipped) const {
  count = std::min(count, table.row_count() - std::min(table.row_count(), first + span_));
  Vector rows(count);
  std::iota(rows.begin(), rows.end(), static_cast<double>(table.first_row() + first + lag_ + 1));
  Excerpt excerpt{std::move(rows)};
  std::vector<bool> has_gap(count);
  for (const auto& [index, lag] : readings_) {
    const std::size_t column = table.find(columns_[index]).value();
    const std::size_t start = count == 0 ? 0 : expression::lagged(first + lag_, lag);
    const Column& cells = excerpt.readings.emplace_back(table.numbers(column).slice(start, count));
    excerpt.digits.push_back(table.digits(column));
    for (std::size_t i = 0; i < count; ++i) {
      if (std::abs(cells[i]) <= largest_value) continue;
      accept_gap(table, column, start + i, skip_missing);
      has_gap[i] = true;
    }
  }
  if (std::ranges::find(has_gap, true) == has_gap.end()) return excerpt;
  std::vector<std::size_t> whole;
  for (std::size_t i = 0; i < count; ++i) {
    if (!has_gap[i]) whole.push_back(i);
  }
  skipped += count - whole.size();
  return excerpt.select(whole);
}

Samples Excerpter::samples_of(const Excerpt& excerpt, const std::string& source,
                              const Context& context) const {
  if (excerpt.size() == 0) return {};
  Rows rows{excerpt.readings, excerpt.size(), 0, excerpt.digits};
  for (const std::ptrdiff_t lag : row_lags_) {
    rows.columns.push_back(shifted(excerpt.rows, -static_cast<double>(lag)));
    rows.digits.push_back(Digits::short_decimals);
  }
  const auto describe_row = [&](std::size_t position) {
    return fmt::format("{}, data row {:.0f}", source, excerpt.rows[position]);
  };
  return assemble(flat_, rows, {.count = rows.count, .is_part = true}, false, describe_row,
                  context);
}

Box Excerpter::ranges_of(const Excerpt& excerpt, const Problem& problem) const {
  std::vector<std::size_t> samples(problem.sample_count());
  for (std::size_t i = 0; i < samples.size(); ++i) samples[i] = problem.data_row(i) - 1;
  Box ranges(columns_.size(), empty_interval);
  for (std::size_t i = 0; i < readings_.size(); ++i) {
    Interval range = ranges[readings_[i].first];
    for (const std::size_t sample : samples) {
      const double cell = excerpt.readings[i][sample];
      range = {std::min(range.lower, cell), std::max(range.upper, cell)};
    }
    ranges[readings_[i].first] = range;
  }
  return ranges;
}

}  // namespace hullfit::model
