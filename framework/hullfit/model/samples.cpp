// Which rows become samples.
#include <fmt/core.h>

#include <algorithm>
#include <hullfit/model/gaps.hpp>
#include <hullfit/model/samples.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/text/names.hpp>
#include <utility>

#include "internal/assembly.hpp"

namespace hullfit::model {
namespace {

/// The table that holds a position among the rows, and the row within it.
using Locate = std::function<std::pair<const data::Table*, std::size_t>(std::size_t)>;

std::size_t column_in(const data::Table& table, const std::string& name) {
  if (const auto found = table.find(name)) return *found;
  throw InputError(fmt::format("{} has no column '{}', which the model needs; {}", table.source(),
                               name, "its columns are " + text::list_names(table.names())));
}

bool is_usable(double cell) { return std::abs(cell) <= largest_value; }

/// Appends the table's breaks at data rows `from` to `end` - 1, as positions among the rows.
void add_breaks(std::vector<std::size_t>& breaks, const data::Table& table, const Rows& rows,
                std::size_t from, std::size_t end) {
  const std::size_t start = table.first_row();
  for (auto at = std::ranges::lower_bound(table.breaks(), from - std::min(from, start));
       at != table.breaks().end() && start + *at < end; ++at) {
    breaks.push_back(start + *at - rows.first_row);
  }
}

std::string describe_breaks(const std::vector<std::size_t>& breaks, const Locate& locate) {
  constexpr std::size_t most_named = 5;
  if (breaks.empty()) return {};
  std::string places;
  for (std::size_t index = 0; index < std::min(breaks.size(), most_named); ++index) {
    const auto [table, row] = locate(breaks[index]);
    places += (index == 0 ? "" : "; ") + table->describe_row(row);
  }
  if (breaks.size() > most_named)
    places += fmt::format("; and {} more", breaks.size() - most_named);
  return fmt::format(
      "No lag crosses a break in the record, such as an empty row. The history "
      "starts again at {}.",
      places);
}

enum class Use : char { kept, edge, held_out, skipped };

/// How many rows a sample reads before its own, and after it.
struct Reach {
  std::size_t lag = 0;
  std::size_t lead = 0;

  explicit Reach(const Model& model) : lag(model.longest_lag()), lead(model.longest_lead()) {}
  std::size_t span() const { return lag + lead; }
};

/// By position, before any cell is looked at. Empty if all are kept.
std::vector<Use> planned_uses(const Rows& rows, const std::vector<std::size_t>& breaks, Reach reach,
                              const std::optional<RowRange>& held_out) {
  if (!held_out && (reach.span() == 0 || breaks.empty())) return {};
  std::vector<Use> uses(rows.count);
  std::size_t position = 0;
  for (const std::size_t start : breaks) {
    position = std::max(position, start - std::min(start, reach.lead));
    while (position < std::min(start + reach.lag, rows.count)) uses[position++] = Use::edge;
  }
  for (position = reach.lag; held_out && position < rows.count; ++position) {
    const std::size_t row = rows.first_row + position + 1;
    if (row + reach.lead >= held_out->first && row <= held_out->last + reach.lag)
      uses[position] = Use::held_out;
  }
  return uses;
}

/// `breaks` are the positions, in order, that do not follow on from the one before.
Samples samples_of(const Model& model, const Rows& rows, const std::vector<std::size_t>& breaks,
                   const Locate& locate, const SampleOptions& options, const Context& context) {
  const Reach reach(model);
  if (rows.count <= reach.span()) return {};
  const std::size_t end = rows.count - reach.lead;
  Positions positions{reach.lag, end - reach.lag, {}};
  std::vector<Use> uses = planned_uses(rows, breaks, reach, options.held_out);
  for (const auto& [index, lags] : model.reads()) {
    const Column& column = rows.columns[index];
    for (std::size_t cell = 0; cell < rows.count; ++cell) {
      if (is_usable(column[cell])) continue;
      uses.resize(rows.count);
      for (const std::ptrdiff_t each : lags) {
        const std::size_t position = expression::lagged(cell, -each);
        if (position < reach.lag || position >= end) continue;
        if (uses[position] == Use::edge || uses[position] == Use::held_out) continue;
        const auto [table, row] = locate(cell);
        accept_gap(*table, column_in(*table, model.columns[index]), row, options.skip_missing);
        uses[position] = Use::skipped;
      }
    }
  }
  if (!uses.empty()) {
    for (std::size_t position = reach.lag; position < end; ++position) {
      if (uses[position] == Use::kept) positions.listed.push_back(position);
    }
    positions.count = positions.listed.size();
    if (positions.count > 0) positions.first = positions.listed.front();
    if (positions.count > 0 && positions.listed.back() - positions.first + 1 == positions.count)
      positions.listed = {};
  }
  const auto describe_row = [&](std::size_t position) {
    const auto [table, row] = locate(position);
    return table->describe_row(row);
  };
  Samples samples;
  if (positions.count > 0)
    samples = assemble(model, rows, positions, options.one_by_one, describe_row, context);
  samples.skipped = static_cast<std::size_t>(std::count(uses.begin(), uses.end(), Use::skipped));
  return samples;
}

}  // namespace

Samples build_samples(const Model& model, const data::Table& table, std::optional<RowRange> range,
                      const SampleOptions& options, const Context& context) {
  const RowRange chosen = range.value_or(RowRange{1, table.row_count()});
  Rows rows{std::vector<Column>(model.columns.size()), chosen.last + 1 - chosen.first,
            chosen.first - 1, std::vector<Digits>(model.columns.size(), Digits::lost)};
  for (const auto& entry : model.reads()) {
    const std::size_t column = column_in(table, model.columns[entry.first]);
    rows.columns[entry.first] = table.numbers(column).slice(rows.first_row, rows.count);
    rows.digits[entry.first] = table.digits(column);
  }
  const auto locate = [&](std::size_t position) {
    return std::pair(&table, rows.first_row + position);
  };
  std::vector<std::size_t> breaks;
  if (Reach(model).span() > 0) add_breaks(breaks, table, rows, rows.first_row + 1, chosen.last);
  Samples samples = samples_of(model, rows, breaks, locate, options, context);
  // That a lag stops at the start of a file needs no telling.
  const std::vector<data::Record> records = table.records();
  std::erase_if(breaks, [&](std::size_t position) {
    return std::ranges::binary_search(records, rows.first_row + position, {},
                                      &data::Record::first_row);
  });
  samples.break_note = describe_breaks(breaks, locate);
  return samples;
}

SampleStream::SampleStream(Model model, SampleOptions options)
    : model_(std::move(model)), options_(options), span_(Reach(model_).span()) {}

void SampleStream::push(data::Table part) {
  while (!parts_.empty() &&
         parts_.front().first_row() + parts_.front().row_count() + span_ <= next_row_)
    parts_.pop_front();
  end_row_ = part.first_row() + part.row_count();
  parts_.push_back(std::move(part));
}

Samples SampleStream::take(std::size_t most_rows) {
  const std::size_t first = next_row_ - std::min(next_row_, span_);
  const std::size_t end = next_row_ + std::min(most_rows, end_row_ - next_row_);
  Rows rows{std::vector<Column>(model_.columns.size()), end - first, first,
            std::vector<Digits>(model_.columns.size(), Digits::lost)};
  for (const auto& entry : model_.reads()) {
    Vector cells;
    for (const data::Table& part : parts_) {
      const std::size_t column = column_in(part, model_.columns[entry.first]);
      const Column numbers = part.numbers(column);
      Digits& digits = rows.digits[entry.first];
      digits = cells.empty() ? part.digits(column) : mixed(digits, part.digits(column));
      for (std::size_t row = first + cells.size();
           row < std::min(end, part.first_row() + part.row_count()); ++row) {
        cells.push_back(numbers[row - part.first_row()]);
      }
    }
    rows.columns[entry.first] = std::move(cells);
  }
  const auto locate = [&](std::size_t position) {
    const auto part = std::find_if(parts_.rbegin(), parts_.rend(), [&](const data::Table& each) {
      return each.first_row() <= first + position;
    });
    return std::pair(&std::as_const(*part), first + position - part->first_row());
  };
  std::vector<std::size_t> breaks;
  for (const data::Table& part : parts_) {
    if (span_ > 0) add_breaks(breaks, part, rows, first + 1, end);
  }
  Samples samples = samples_of(model_, rows, breaks, locate, options_, {});
  // Those in the history were told when their rows were taken.
  std::erase_if(breaks, [&](std::size_t position) { return first + position < next_row_; });
  samples.break_note = describe_breaks(breaks, locate);
  next_row_ = end;
  return samples;
}

}  // namespace hullfit::model
