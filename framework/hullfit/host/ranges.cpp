#include <hullfit/expression/rows.hpp>
#include <hullfit/host/ranges.hpp>
#include <hullfit/sdk/errors.hpp>

namespace hullfit::host {
namespace {

/// The samples' data rows, as stretches that have no gap.
std::vector<model::RowRange> stretches_of(const Problem& problem) {
  std::vector<model::RowRange> stretches;
  for (std::size_t sample = 0; sample < problem.sample_count(); ++sample) {
    const std::size_t row = problem.data_row(sample);
    if (stretches.empty() || stretches.back().last + 1 != row) stretches.push_back({row, row});
    stretches.back().last = row;
  }
  return stretches;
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
        for (std::size_t row = stretch.first - 1; row < stretch.last; ++row) {
          const double reading = numbers[expression::lagged(row, lag)];
          range = hull(range, {reading, reading});
        }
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
