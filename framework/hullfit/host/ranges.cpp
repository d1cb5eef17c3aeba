#include <array>
#include <hullfit/expression/rows.hpp>
#include <hullfit/host/ranges.hpp>
#include <hullfit/sdk/errors.hpp>

namespace hullfit::host {
namespace {

/// The samples' data rows, as stretches that have no gap.
std::vector<model::RowRange> stretches_of(const Problem& problem) {
  const model::RowRange whole{problem.data_row(0), problem.data_row(problem.sample_count() - 1)};
  if (whole.last + 1 - whole.first == problem.sample_count()) return {whole};
  std::vector<model::RowRange> stretches;
  for (std::size_t sample = 0; sample < problem.sample_count(); ++sample) {
    const std::size_t row = problem.data_row(sample);
    if (stretches.empty() || stretches.back().last + 1 != row) stretches.push_back({row, row});
    stretches.back().last = row;
  }
  return stretches;
}

/// Several running ranges, so that no comparison waits for the one before.
Interval range_of(const Column& readings) {
  constexpr std::size_t ways = 4;
  if (readings.is_constant()) return {readings[0], readings[0]};
  std::array<double, ways> least{};
  least.fill(readings[readings.size() - 1]);
  std::array<double, ways> most = least;
  const auto take = [&](std::size_t way, double reading) {
    least[way] = std::min(least[way], reading);
    most[way] = std::max(most[way], reading);
  };
  const double* next = readings.data();
  for (std::size_t left = readings.size() / ways; left > 0; --left) {
    for (std::size_t way = 0; way < ways; ++way) take(way, *next++);
  }
  while (next != readings.data() + readings.size()) take(0, *next++);
  return {std::ranges::min(least), std::ranges::max(most)};
}

}  // namespace

std::vector<ColumnRange> ranges_of(const model::Model& model, const Problem& problem,
                                   const data::Table& table) {
  const std::vector<model::RowRange> stretches = stretches_of(problem);
  std::vector<ColumnRange> ranges;
  for (const auto& [index, lags] : model.reads()) {
    const std::optional<std::size_t> column = table.find(model.columns[index]);
    if (!column) continue;
    const Column numbers = table.numbers(*column);
    Interval range = empty_interval;
    for (const std::ptrdiff_t lag : lags) {
      for (const model::RowRange stretch : stretches) {
        range = hull(range, range_of(numbers.slice(expression::lagged(stretch.first - 1, lag),
                                                   stretch.last + 1 - stretch.first)));
      }
    }
    ranges.push_back({model.columns[index], range});
  }
  return ranges;
}

Value to_value(const std::vector<ColumnRange>& ranges) {
  Value::Map saved;
  for (const auto& [column, range] : ranges)
    saved.emplace_back(column, Vector{range.lower, range.upper});
  return saved;
}

std::vector<ColumnRange> parse_ranges(const Value& saved) {
  std::vector<ColumnRange> ranges;
  for (const auto& [column, entry] : saved.map()) {
    const Vector ends = entry.vector();
    if (ends.size() != 2 || ends[0] > ends[1])
      throw InputError("the range of '" + column + "' is not [low, high]");
    ranges.push_back({column, {ends[0], ends[1]}});
  }
  return ranges;
}

}  // namespace hullfit::host
