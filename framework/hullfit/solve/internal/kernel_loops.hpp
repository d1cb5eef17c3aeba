#pragma once

// The kernels' source. Each file that includes it gets a private copy for its instruction set.

#include <cstdint>

#include "kernels.hpp"

// NOLINTBEGIN(misc-definitions-in-headers): the copies are meant to differ.
namespace hullfit::solve {
namespace {

#if defined(__AVX512F__)
constexpr std::size_t lanes = 8;
constexpr std::size_t packs = 4;
#elif defined(__AVX2__)
constexpr std::size_t lanes = 4;
constexpr std::size_t packs = 2;
#else
constexpr std::size_t lanes = 2;
constexpr std::size_t packs = 2;
#endif

using Pack [[gnu::vector_size(lanes * sizeof(double))]] = double;
using Bits [[gnu::vector_size(lanes * sizeof(double))]] = std::int64_t;

/// Rows that one pass of an inner loop keeps in registers.
constexpr std::size_t tile_rows = lanes * packs;
/// Starts a search for a maximum. It is finite, since tagging −∞ with a row would make it NaN.
constexpr double lowest = -1e308;
/// Keeps the reciprocal finite for a row whose bound and terms are all zero.
constexpr double least_allowance = 1e-300;

Pack load(const double* from) {
  Pack pack;
  __builtin_memcpy(&pack, from, sizeof pack);
  return pack;
}

void store(double* to, Pack pack) { __builtin_memcpy(to, &pack, sizeof pack); }

Pack absolute(Pack pack) {
  return reinterpret_cast<Pack>(reinterpret_cast<Bits>(pack) & INT64_MAX);
}

Pack larger(Pack a, Pack b) { return a > b ? a : b; }

double largest_lane(Pack pack) {
  double largest = pack[0];
  for (std::size_t lane = 1; lane < lanes; ++lane) {
    largest = pack[lane] > largest ? pack[lane] : largest;
  }
  return largest;
}

/// Writes row numbers into the lowest bits, so that a maximum carries its own position.
Pack tagged(Pack pack, std::size_t first_row, std::size_t row_limit) {
  Bits rows{};
  for (std::size_t lane = 0; lane < lanes; ++lane) rows[lane] = static_cast<std::int64_t>(lane);
  rows += static_cast<std::int64_t>(first_row);
  return reinterpret_cast<Pack>(
      (reinterpret_cast<Bits>(pack) & ~static_cast<std::int64_t>(row_limit - 1)) | rows);
}

/// Asks for the same tile two blocks on, so that memory works while the arithmetic does.
void prefetch_tile(const double* tile) {
  for (std::size_t row = 0; row < tile_rows; row += 8) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the address may lie past the column's end.
    __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(tile + row) +
                                                     2 * block_rows * sizeof(double)),
                       0, 2);
  }
}

/// sums += factor·|column| over one tile.
void add_absolute(Pack (&sums)[packs], const double* column, double factor) {
  for (std::size_t p = 0; p < packs; ++p) sums[p] += absolute(load(column + p * lanes)) * factor;
}

template <std::size_t Count>
void worst_of_group(const StripBlock& block, const double* probes, const double* allowed,
                    const double* weight, double* worst) {
  const std::size_t n = block.regressor_count;
  const std::size_t width = n + block.spread_count;
  Pack best[Count];
  for (Pack& each : best) each = Pack{} + lowest;
  for (std::size_t row = 0; row < block_rows; row += tile_rows) {
    Pack sums[Count][packs];
    for (auto& sum : sums) {
      for (std::size_t p = 0; p < packs; ++p) sum[p] = load(block.outputs + row + p * lanes);
    }
    for (std::size_t j = 0; j < n; ++j) {
      for (std::size_t p = 0; p < packs; ++p) {
        const Pack x = load(block.regressors[j] + row + p * lanes);
        for (std::size_t v = 0; v < Count; ++v) sums[v][p] -= x * probes[v * width + j];
      }
    }
    for (auto& sum : sums) {
      for (std::size_t p = 0; p < packs; ++p) {
        sum[p] = absolute(sum[p]) - load(allowed + row + p * lanes);
      }
    }
    for (std::size_t j = 0; j < block.spread_count; ++j) {
      for (std::size_t v = 0; v < Count; ++v) {
        add_absolute(sums[v], block.spreads[j] + row, -probes[v * width + n + j]);
      }
    }
    for (std::size_t p = 0; p < packs; ++p) {
      const std::size_t first = row + p * lanes;
      for (std::size_t v = 0; v < Count; ++v) {
        best[v] = larger(tagged(sums[v][p] * load(weight + first), first, block_rows), best[v]);
      }
    }
  }
  for (std::size_t v = 0; v < Count; ++v) worst[v] = largest_lane(best[v]);
}

void worst_excess(const StripBlock& block, const double* probes, std::size_t probe_count,
                  const double* sizes, double tolerance, double* worst) {
  const std::size_t n = block.regressor_count;
  alignas(64) double allowed[block_rows];
  alignas(64) double weight[block_rows];
  for (std::size_t row = 0; row < block_rows; row += tile_rows) {
    Pack terms[packs] = {};
    Pack band[packs] = {};
    add_absolute(terms, block.outputs + row, 1);
    for (std::size_t j = 0; j < n; ++j) {
      prefetch_tile(block.regressors[j] + row);
      add_absolute(terms, block.regressors[j] + row, sizes[j]);
    }
    for (std::size_t j = 0; j < block.spread_count; ++j) {
      add_absolute(band, block.spreads[j] + row, sizes[n + j]);
    }
    for (std::size_t p = 0; p < packs; ++p) {
      const std::size_t first = row + p * lanes;
      const Pack limit =
          load(block.bound + first) + (terms[p] + band[p]) * tolerance + least_allowance;
      store(allowed + first, limit);
      store(weight + first, 1 / (limit + band[p]));
    }
  }
  const std::size_t width = n + block.spread_count;
  std::size_t v = 0;
  for (; v + 4 <= probe_count; v += 4) {
    worst_of_group<4>(block, probes + v * width, allowed, weight, worst + v);
  }
  for (; v < probe_count; ++v) {
    worst_of_group<1>(block, probes + v * width, allowed, weight, worst + v);
  }
}

/// sums += Σ|x·axis|, or Σ(x·axis)² if round, over `Count` consecutive axes from axis `first`.
template <std::size_t Count>
void add_axes(Pack (&sums)[packs], const StripBlock& block, std::size_t row, const Reach& reach,
              std::size_t first) {
  const std::size_t n = block.regressor_count;
  Pack along[Count][packs] = {};
  for (std::size_t j = 0; j < first + Count; ++j) {
    for (std::size_t p = 0; p < packs; ++p) {
      const Pack x = load(block.regressors[j] + row + p * lanes);
      for (std::size_t k = 0; k < Count; ++k) along[k][p] += x * reach.axes[(first + k) * n + j];
    }
  }
  for (const auto& each : along) {
    for (std::size_t p = 0; p < packs; ++p)
      sums[p] += reach.round ? each[p] * each[p] : absolute(each[p]);
  }
}

std::size_t reaching_rows(const StripBlock& block, const Reach& reach, unsigned* rows) {
  const std::size_t n = block.regressor_count;
  std::size_t count = 0;
  for (std::size_t row = 0; row < block_rows; row += tile_rows) {
    Pack residual[packs];
    Pack sums[packs] = {};
    for (std::size_t p = 0; p < packs; ++p) residual[p] = load(block.outputs + row + p * lanes);
    add_absolute(sums, block.outputs + row, reach.output_pad);
    for (std::size_t j = 0; j < n; ++j) {
      prefetch_tile(block.regressors[j] + row);
      for (std::size_t p = 0; p < packs; ++p) {
        const Pack x = load(block.regressors[j] + row + p * lanes);
        residual[p] -= x * reach.probe[j];
        sums[p] += absolute(x) * reach.pad[j];
      }
    }
    for (std::size_t p = 0; p < packs; ++p) sums[p] += absolute(residual[p]);
    Pack extent[packs] = {};
    if (reach.axes != nullptr) {
      std::size_t k = 0;
      for (; k < n % 3; ++k) add_axes<1>(extent, block, row, reach, k);
      for (; k < n; k += 3) add_axes<3>(extent, block, row, reach, k);
    }
    for (std::size_t j = 0; j < block.spread_count; ++j) {
      add_absolute(sums, block.spreads[j] + row, -reach.probe[n + j]);
    }
    Bits all_hold = ~Bits{};
    for (std::size_t p = 0; p < packs; ++p) {
      sums[p] -= load(block.bound + row + p * lanes);
      sums[p] = extent[p] + (reach.round ? sums[p] * absolute(sums[p]) : sums[p]);
      all_hold &= sums[p] <= 0;
    }
    std::int64_t holds = -1;
    for (std::size_t lane = 0; lane < lanes; ++lane) holds &= all_hold[lane];
    if (holds != 0) continue;
    double excess[tile_rows];
    for (std::size_t p = 0; p < packs; ++p) store(excess + p * lanes, sums[p]);
    for (std::size_t i = 0; i < tile_rows; ++i) {
      rows[count] = static_cast<unsigned>(row + i);
      count += excess[i] <= 0 ? 0 : 1;
    }
  }
  return count;
}

template <std::size_t Count>
Pack most_violated_of(const double* panels, std::size_t first, std::size_t n, const double* point,
                      Pack best) {
  constexpr std::size_t parts = panel_rows / lanes;
  const auto entry = [&](std::size_t pack, std::size_t j) {
    return load(panels + ((first + pack / parts) * (n + 1) + j) * panel_rows +
                pack % parts * lanes);
  };
  Pack sums[Count * parts];
  for (std::size_t p = 0; p < Count * parts; ++p) sums[p] = -entry(p, n);
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t p = 0; p < Count * parts; ++p) sums[p] += entry(p, j) * point[j];
  }
  for (std::size_t p = 0; p < Count * parts; ++p) {
    best = larger(tagged(sums[p], first * panel_rows + p * lanes, most_lp_rows), best);
  }
  return best;
}

std::size_t most_violated(const double* panels, std::size_t panel_count, std::size_t n,
                          const double* point) {
  constexpr std::size_t group = lanes / 2;
  Pack best = tagged(Pack{} + lowest, 0, most_lp_rows);
  std::size_t panel = 0;
  for (; panel + group <= panel_count; panel += group) {
    best = most_violated_of<group>(panels, panel, n, point, best);
  }
  for (; panel < panel_count; ++panel) best = most_violated_of<1>(panels, panel, n, point, best);
  return __builtin_bit_cast(std::uint64_t, largest_lane(best)) % most_lp_rows;
}

void combine(const double* matrix, std::size_t n, std::size_t stride, const double* weights,
             std::size_t step, double* result) {
  for (std::size_t k = 0; k < stride; k += lanes) {
    Pack sum{};
    for (std::size_t j = 0; j < n; ++j) sum += load(matrix + j * stride + k) * weights[j * step];
    store(result + k, sum);
  }
}

void eliminate(double* matrix, std::size_t n, std::size_t stride, const double* row,
               std::size_t pivot) {
  const double reciprocal = 1 / row[pivot];
  for (std::size_t j = 0; j < n; ++j) {
    double* target = matrix + j * stride;
    const double factor = target[pivot] * reciprocal;
    for (std::size_t k = 0; k < stride; k += lanes) {
      store(target + k, load(target + k) - load(row + k) * factor);
    }
    target[pivot] = factor;
  }
}

constexpr Kernels kernels_named(const char* name) {
  return {name, worst_excess, reaching_rows, most_violated, combine, eliminate};
}

}  // namespace
}  // namespace hullfit::solve
// NOLINTEND(misc-definitions-in-headers)
