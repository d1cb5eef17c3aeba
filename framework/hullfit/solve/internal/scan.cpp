// Passes over all strips, block by block, on the context's threads.
#include "scan.hpp"

#include <array>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>

namespace hullfit::solve {
namespace {

/// The regressors, the spreads, the outputs and the bound.
template <typename SomeStrips>
auto columns_of(SomeStrips& strips) {
  std::vector<decltype(&strips.outputs)> columns;
  columns.reserve(strips.regressors.size() + strips.spreads.size() + 2);
  for (auto& column : strips.regressors) columns.push_back(&column);
  for (auto& column : strips.spreads) columns.push_back(&column);
  columns.push_back(&strips.outputs);
  columns.push_back(&strips.bound);
  return columns;
}

/// Shows any block of the strips as `block_rows` consecutive numbers for each column.
class BlockReader {
 public:
  explicit BlockReader(const Strips& strips)
      : strips_(strips),
        columns_(columns_of(strips)),
        starts_(columns_.size()),
        copies_(columns_.size()) {}

  StripBlock read(std::size_t first) {
    const std::size_t count = std::min(block_rows, strips_.size() - first);
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const Column& column = *columns_[c];
      if (column.is_constant()) {
        if (copies_[c].empty()) copies_[c].assign(block_rows, column[0]);
        starts_[c] = copies_[c].data();
      } else if (count == block_rows) {
        starts_[c] = column.data() + first;
      } else {
        // The last row fills the rest of the last block.
        copies_[c].assign(column.data() + first, column.data() + first + count);
        copies_[c].resize(block_rows, column[first + count - 1]);
        starts_[c] = copies_[c].data();
      }
    }
    const std::size_t n = strips_.regressors.size();
    const std::size_t q = strips_.spreads.size();
    return {starts_.data(), n, starts_.data() + n, q, starts_[n + q], starts_[n + q + 1]};
  }

 private:
  const Strips& strips_;
  std::vector<const Column*> columns_;
  std::vector<const double*> starts_;
  std::vector<Vector> copies_;
};

/// Rows for one task: enough arithmetic to be worth a thread, and a few dozen tasks at most.
std::size_t task_rows(const Strips& strips, std::size_t passes) {
  const std::size_t work = (strips.regressors.size() + strips.spreads.size() + 2) * (passes + 4);
  return (std::max(2'000'000 / work, strips.size() / 32) / block_rows + 1) * block_rows;
}

bool is_worse(const RowExcess& a, const RowExcess& b) {
  return a.excess != b.excess ? a.excess > b.excess : a.row < b.row;
}

void keep_worst(std::vector<RowExcess>& rows, std::size_t count) {
  if (rows.size() <= count) return;
  std::nth_element(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(count - 1), rows.end(),
                   is_worse);
  rows.resize(count);
}

void append(Vector& numbers, const Probe& probe) {
  numbers.insert(numbers.end(), probe.parameters.begin(), probe.parameters.end());
  numbers.insert(numbers.end(), probe.levels.begin(), probe.levels.end());
}

}  // namespace

std::vector<std::vector<RowExcess>> worst_rows(const Strips& strips,
                                               const std::vector<Probe>& probes, std::size_t count,
                                               const Context& context) {
  using Lists = std::vector<std::vector<RowExcess>>;
  if (probes.empty() || count == 0) return Lists(probes.size());
  Vector numbers;
  for (const Probe& probe : probes) append(numbers, probe);
  Vector sizes(strips.regressors.size() + strips.spreads.size());
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    sizes[i % sizes.size()] = std::max(sizes[i % sizes.size()], std::abs(numbers[i]));
  }

  const std::size_t step = task_rows(strips, probes.size());
  std::vector<Lists> found((strips.size() + step - 1) / step, Lists(probes.size()));
  context.parallel_for(found.size(), [&](std::size_t task) {
    BlockReader reader(strips);
    Vector worst(probes.size());
    Vector least_kept(probes.size(), -infinity);
    const std::size_t end = std::min(strips.size(), (task + 1) * step);
    for (std::size_t first = task * step; first < end; first += block_rows) {
      kernels().worst_excess(reader.read(first), numbers.data(), probes.size(), sizes.data(),
                             double_error(sizes.size()), worst.data());
      for (std::size_t v = 0; v < probes.size(); ++v) {
        if (!(worst[v] > least_kept[v])) continue;
        const auto bits = std::bit_cast<std::uint64_t>(worst[v]);
        std::vector<RowExcess>& list = found[task][v];
        list.push_back({std::min(first + bits % block_rows, end - 1),
                        std::bit_cast<double>(bits - bits % block_rows)});
        if (list.size() < 2 * count) continue;
        keep_worst(list, count);
        least_kept[v] = list.back().excess;
      }
    }
  });

  Lists merged(probes.size());
  for (std::size_t v = 0; v < probes.size(); ++v) {
    for (const Lists& each : found)
      merged[v].insert(merged[v].end(), each[v].begin(), each[v].end());
    keep_worst(merged[v], count);
    std::sort(merged[v].begin(), merged[v].end(), is_worse);
  }
  return merged;
}

std::vector<std::size_t> reaching_rows(const Strips& strips, const Reach& reach,
                                       const Context& context) {
  const std::size_t step = task_rows(strips, reach.axes != nullptr ? strips.regressors.size() : 1);
  std::vector<std::vector<std::size_t>> found((strips.size() + step - 1) / step);
  context.parallel_for(found.size(), [&](std::size_t task) {
    BlockReader reader(strips);
    std::array<unsigned, block_rows> rows{};
    const std::size_t end = std::min(strips.size(), (task + 1) * step);
    for (std::size_t first = task * step; first < end; first += block_rows) {
      const std::size_t count = kernels().reaching_rows(reader.read(first), reach, rows.data());
      for (std::size_t i = 0; i < count && first + rows[i] < end; ++i) {
        found[task].push_back(first + rows[i]);
      }
    }
  });
  std::vector<std::size_t> merged;
  for (const auto& each : found) merged.insert(merged.end(), each.begin(), each.end());
  return merged;
}

NearRows near_rows(const Strips& strips, const Centres& centres, double radius,
                   const Context& context) {
  struct Part {
    std::vector<std::size_t> rows;
    /// For each row, its entry in each column and then its clearance.
    Vector numbers;
    double growth = infinity;
  };
  const std::vector<const Column*> columns = columns_of(strips);
  const std::size_t width = columns.size() + 1;
  const std::size_t step = task_rows(strips, centres.count + strips.regressors.size() / 2);
  const auto is_near = [radius](double clearance) { return !(clearance >= radius); };
  std::vector<Part> parts((strips.size() + step - 1) / step);
  context.parallel_for(parts.size(), [&](std::size_t task) {
    BlockReader reader(strips);
    Part part;
    std::array<double, block_rows> clearances{};
    const std::size_t end = std::min(strips.size(), (task + 1) * step);
    for (std::size_t first = task * step; first < end; first += block_rows) {
      part.growth = std::min(part.growth,
                             kernels().clearances(reader.read(first), centres, clearances.data()));
      const double* const stop = clearances.data() + std::min(block_rows, end - first);
      for (const double* each = clearances.data();
           (each = std::find_if(each, stop, is_near)) != stop; ++each) {
        const std::size_t row = first + static_cast<std::size_t>(each - clearances.data());
        part.rows.push_back(row);
        for (const Column* column : columns) part.numbers.push_back((*column)[row]);
        part.numbers.push_back(*each);
      }
    }
    parts[task] = std::move(part);
  });

  NearRows found{.radius = radius, .growth = infinity, .strips = strips};
  std::size_t count = 0;
  for (const Part& part : parts) count += part.rows.size();
  Matrix joined(width);
  for (Vector& values : joined) values.reserve(count);
  for (const Part& part : parts) {
    found.growth = std::min(found.growth, part.growth);
    for (std::size_t c = 0; c < width; ++c) {
      joined[c].resize(found.rows.size() + part.rows.size());
      double* const values = joined[c].data() + found.rows.size();
      for (std::size_t i = 0; i < part.rows.size(); ++i) values[i] = part.numbers[i * width + c];
    }
    found.rows.insert(found.rows.end(), part.rows.begin(), part.rows.end());
  }
  const std::vector<Column*> copies = columns_of(found.strips);
  for (std::size_t c = 0; c < copies.size(); ++c)
    *copies[c] = copies[c]->is_constant() ? copies[c]->slice(0, count) : std::move(joined[c]);
  found.clearances = std::move(joined.back());
  return found;
}

Vector clearances_of(const Strips& strips, const Centres& centres) {
  BlockReader reader(strips);
  Vector clearances(strips.size() + block_rows);
  for (std::size_t first = 0; first < strips.size(); first += block_rows)
    kernels().clearances(reader.read(first), centres, &clearances[first]);
  clearances.resize(strips.size());
  return clearances;
}

Vector gram_sums(Strips strips, const Column& weights, const Frame& frame, const Context& context) {
  const std::size_t n = strips.regressors.size();
  const Vector axes = flatten(frame.axes);
  strips.bound = weights;
  const std::size_t step = task_rows(strips, frame.rank);
  Matrix parts((strips.size() + step - 1) / step);
  Vector total((frame.rank + 1) * (frame.rank + 1));
  context.parallel_for(parts.size(), [&](std::size_t task) {
    BlockReader reader(strips);
    Vector scratch((n + 1) * block_rows);
    Vector sums(total.size());
    const std::size_t end = std::min(strips.size(), (task + 1) * step);
    for (std::size_t first = task * step; first < end; first += block_rows) {
      kernels().add_products(reader.read(first), end - first, frame.origin.data(), axes.data(),
                             frame.rank, scratch.data(), sums.data());
    }
    parts[task] = std::move(sums);
  });
  for (const Vector& part : parts) add_scaled(total, 1, part);
  return total;
}

std::vector<std::size_t> broken_rows(const Strips& strips, const Probe& probe, double tolerance,
                                     const Context& context) {
  Vector numbers;
  append(numbers, {probe.parameters, scaled(probe.levels, 1 + tolerance)});
  Vector pad;
  for (const double entry : probe.parameters) pad.push_back(-tolerance * std::abs(entry));
  return reaching_rows(strips, {numbers.data(), pad.data(), -tolerance, nullptr}, context);
}

}  // namespace hullfit::solve
