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
constexpr std::size_t float_lanes = 2 * lanes;
using Floats [[gnu::vector_size(sizeof(Pack))]] = float;
using Places [[gnu::vector_size(sizeof(Pack))]] = std::int32_t;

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

Floats load(const float* from) {
  Floats pack;
  __builtin_memcpy(&pack, from, sizeof pack);
  return pack;
}

void store(double* to, Pack pack) { __builtin_memcpy(to, &pack, sizeof pack); }
void store(float* to, Floats pack) { __builtin_memcpy(to, &pack, sizeof pack); }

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

template <std::size_t Count>
double total_of(const Pack (&parts)[Count]) {
  Pack sum = parts[0];
  for (std::size_t p = 1; p < Count; ++p) sum += parts[p];
  double total = sum[0];
  for (std::size_t lane = 1; lane < lanes; ++lane) total += sum[lane];
  return total;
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

enum class Norm : std::uint8_t { sum_of_sizes, sum_of_squares };

/// Adds the norm of x·axis over `Count` consecutive axes from axis `first`.
template <Norm Kind, std::size_t Count>
void add_axes(Pack (&sums)[packs], const StripBlock& block, std::size_t row, const double* axes,
              std::size_t first) {
  const std::size_t n = block.regressor_count;
  Pack along[Count][packs] = {};
  for (std::size_t j = 0; j < first + Count; ++j) {
    for (std::size_t p = 0; p < packs; ++p) {
      const Pack x = load(block.regressors[j] + row + p * lanes);
      for (std::size_t k = 0; k < Count; ++k) along[k][p] += x * axes[(first + k) * n + j];
    }
  }
  for (const auto& each : along) {
    for (std::size_t p = 0; p < packs; ++p)
      sums[p] += Kind == Norm::sum_of_squares ? each[p] * each[p] : absolute(each[p]);
  }
}

template <Norm Kind>
void add_all_axes(Pack (&sums)[packs], const StripBlock& block, std::size_t row,
                  const double* axes) {
  const std::size_t n = block.regressor_count;
  std::size_t k = 0;
  for (; k < n % 4; ++k) add_axes<Kind, 1>(sums, block, row, axes, k);
  for (; k < n; k += 4) add_axes<Kind, 4>(sums, block, row, axes, k);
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
    if (reach.axes != nullptr) add_all_axes<Norm::sum_of_sizes>(sums, block, row, reach.axes);
    for (std::size_t j = 0; j < block.spread_count; ++j) {
      add_absolute(sums, block.spreads[j] + row, -reach.probe[n + j]);
    }
    Bits all_hold = ~Bits{};
    for (std::size_t p = 0; p < packs; ++p) {
      sums[p] -= load(block.bound + row + p * lanes);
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

/// Raises `largest` to |y − x·θ| for `Count` consecutive points, over one tile.
template <std::size_t Count>
void raise_to_errors(Pack (&largest)[packs], const StripBlock& block, std::size_t row,
                     const double* points) {
  const std::size_t n = block.regressor_count;
  Pack errors[Count][packs];
  for (auto& error : errors) {
    for (std::size_t p = 0; p < packs; ++p) error[p] = load(block.outputs + row + p * lanes);
  }
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t p = 0; p < packs; ++p) {
      const Pack x = load(block.regressors[j] + row + p * lanes);
      for (std::size_t v = 0; v < Count; ++v) errors[v][p] -= x * points[v * n + j];
    }
  }
  for (const auto& error : errors) {
    for (std::size_t p = 0; p < packs; ++p) largest[p] = larger(largest[p], absolute(error[p]));
  }
}

/// For each row of a block, the largest |y − x·θ| at the centres, and ‖x·W‖².
struct Measures {
  alignas(64) double errors[block_rows];
  alignas(64) double squares[block_rows];
};

void measure_many(const StripBlock& block, const Centres& centres, Measures& measures) {
  const std::size_t n = block.regressor_count;
  for (std::size_t row = 0; row < block_rows; row += tile_rows) {
    for (std::size_t j = 0; j < n; ++j) prefetch_tile(block.regressors[j] + row);
    Pack errors[packs] = {};
    std::size_t v = 0;
    for (; v + 4 <= centres.count; v += 4)
      raise_to_errors<4>(errors, block, row, centres.points + v * n);
    for (; v < centres.count; ++v) raise_to_errors<1>(errors, block, row, centres.points + v * n);
    Pack squares[packs] = {};
    add_all_axes<Norm::sum_of_squares>(squares, block, row, centres.axes);
    for (std::size_t p = 0; p < packs; ++p) {
      store(measures.errors + row + p * lanes, errors[p]);
      store(measures.squares + row + p * lanes, squares[p]);
    }
  }
}

/// The largest |y − x·θ| of `Count` consecutive points.
template <std::size_t Count, std::size_t N>
Pack largest_error(const Pack (&x)[N], Pack y, const double* points) {
  Pack errors[Count];
  for (Pack& error : errors) error = y;
#pragma GCC unroll 16
  for (std::size_t j = 0; j < N; ++j) {
    for (std::size_t v = 0; v < Count; ++v) errors[v] -= x[j] * points[v * N + j];
  }
  Pack largest = absolute(errors[0]);
  for (std::size_t v = 1; v < Count; ++v) largest = larger(largest, absolute(errors[v]));
  return largest;
}

/// With the count of regressors known, a row's sums stay in registers and the loops unroll.
template <std::size_t N>
[[gnu::flatten]] void measure_few(const StripBlock& block, const Centres& centres,
                                  Measures& measures) {
  for (std::size_t row = 0; row < block_rows; row += lanes) {
    if (row % tile_rows == 0) {
#pragma GCC unroll 16
      for (std::size_t j = 0; j < N; ++j) prefetch_tile(block.regressors[j] + row);
      prefetch_tile(block.outputs + row);
    }
    Pack error = load(block.outputs + row);
    Pack along[N] = {};
    Pack square{};
#pragma GCC unroll 16
    for (std::size_t j = 0; j < N; ++j) {
      const Pack x = load(block.regressors[j] + row);
      error -= x * centres.points[j];
#pragma GCC unroll 16
      for (std::size_t k = j; k < N; ++k) along[k] += x * centres.axes[k * N + j];
      square += along[j] * along[j];
    }
    store(measures.errors + row, absolute(error));
    store(measures.squares + row, square);
    if (centres.count == 1) continue;
    Pack x[N];
#pragma GCC unroll 16
    for (std::size_t j = 0; j < N; ++j) x[j] = load(block.regressors[j] + row);
    const Pack y = load(block.outputs + row);
    error = absolute(error);
    std::size_t v = 1;
    for (; v + 4 <= centres.count; v += 4)
      error = larger(error, largest_error<4>(x, y, centres.points + v * N));
    for (; v < centres.count; ++v)
      error = larger(error, largest_error<1>(x, y, centres.points + v * N));
    store(measures.errors + row, error);
  }
}

/// More regressors than this do not fit in the registers.
constexpr std::size_t most_unrolled = 12;

template <std::size_t N = 1>
void measure(const StripBlock& block, const Centres& centres, Measures& measures) {
  if constexpr (N > most_unrolled) {
    measure_many(block, centres, measures);
  } else if (block.regressor_count == N) {
    measure_few<N>(block, centres, measures);
  } else {
    measure<N + 1>(block, centres, measures);
  }
}

double clearances(const StripBlock& block, const Centres& centres, double* found) {
  Measures measures;
  measure(block, centres, measures);
  Pack longest{};
  Pack least_spread_negated = Pack{} + (block.spread_count > 0 ? lowest : 0);
  for (std::size_t row = 0; row < block_rows; row += lanes) {
    if (block.spread_count > 0) {
      longest = larger(longest, load(measures.squares + row));
      least_spread_negated = larger(least_spread_negated, -absolute(load(block.spreads[0] + row)));
    }
    Pack allowance = load(block.bound + row);
    for (std::size_t j = 0; j < block.spread_count; ++j)
      allowance += absolute(load(block.spreads[j] + row)) * centres.levels[j];
    store(found + row, allowance * centres.shrinking - load(measures.errors + row));
  }
  for (std::size_t row = 0; row < block_rows; ++row)
    found[row] /= __builtin_sqrt(measures.squares[row] + least_allowance);
  return -largest_lane(least_spread_negated) * centres.shrinking /
         __builtin_sqrt(largest_lane(longest) + least_allowance);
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

template <std::size_t Count>
void combine_columns(const double* matrix, std::size_t n, std::size_t stride, const double* weights,
                     std::size_t step, double* result) {
  Pack sums[Count] = {};
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t p = 0; p < Count; ++p)
      sums[p] += load(matrix + j * stride + p * lanes) * weights[j * step];
  }
  for (std::size_t p = 0; p < Count; ++p) store(result + p * lanes, sums[p]);
}

void combine(const double* matrix, std::size_t n, std::size_t stride, const double* weights,
             std::size_t step, double* result) {
  std::size_t k = 0;
  for (; k + 8 * lanes <= stride; k += 8 * lanes)
    combine_columns<8>(matrix + k, n, stride, weights, step, result + k);
  for (; k < stride; k += panel_rows)
    combine_columns<panel_rows / lanes>(matrix + k, n, stride, weights, step, result + k);
}

void add_products(const StripBlock& block, std::size_t count, const double* origin,
                  const double* axes, std::size_t rank, double* scratch, double* sums) {
  const std::size_t n = block.regressor_count;
  for (std::size_t j = 0; j <= n; ++j) {
    const double* column = j < n ? block.regressors[j] : block.outputs;
    double* weighted = scratch + j * block_rows;
    for (std::size_t row = 0; row < block_rows; row += tile_rows) prefetch_tile(column + row);
    for (std::size_t row = 0; row < block_rows; row += lanes)
      store(weighted + row, load(column + row) * load(block.bound + row));
    for (std::size_t row = count; row < block_rows; ++row) weighted[row] = 0;
  }
  alignas(64) double modelled[block_rows];
  combine(scratch, n, block_rows, origin, 1, modelled);
  // From the last axis down, since each needs only the columns up to its own.
  for (std::size_t k = rank; k-- > 0;)
    combine(scratch, k + 1, block_rows, axes + k * n, 1, scratch + k * block_rows);
  for (std::size_t row = 0; row < block_rows; row += lanes)
    store(scratch + rank * block_rows + row,
          load(scratch + n * block_rows + row) - load(modelled + row));
  constexpr std::size_t parts = 4;
  for (std::size_t k = 0; k <= rank; ++k) {
    for (std::size_t i = k; i <= rank; ++i) {
      Pack products[parts] = {};
      for (std::size_t row = 0; row < block_rows; row += parts * lanes) {
        for (std::size_t p = 0; p < parts; ++p) {
          products[p] += load(scratch + i * block_rows + row + p * lanes) *
                         load(scratch + k * block_rows + row + p * lanes);
        }
      }
      sums[k * (rank + 1) + i] += total_of(products);
    }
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

void approach_rates(const float* panels, std::size_t rows, std::size_t n, const float* directions,
                    float* rates) {
  constexpr std::size_t parts = 2;
  for (std::size_t row = 0; row < rows; row += parts * float_lanes) {
    const std::size_t within = row % walk_panel_rows;
    const float* entries = panels + (row - within) * n + within;
    Floats sums[walks_together][parts] = {};
    for (std::size_t j = 0; j < n; ++j) {
      for (std::size_t p = 0; p < parts; ++p) {
        const Floats a = load(entries + j * walk_panel_rows + p * float_lanes);
        for (std::size_t w = 0; w < walks_together; ++w)
          sums[w][p] += a * directions[j * walks_together + w];
      }
    }
    for (std::size_t w = 0; w < walks_together; ++w) {
      for (std::size_t p = 0; p < parts; ++p)
        store(rates + w * rows + row + p * float_lanes, sums[w][p]);
    }
  }
}

std::size_t first_met(const float* rates, const float* slacks, std::size_t rows, float least_rate) {
  Floats best{};
  Places places{};
  for (std::size_t row = 0; row < rows; row += float_lanes) {
    const Floats rate = load(rates + row);
    const Floats nearness = rate > least_rate ? rate / load(slacks + row) : Floats{};
    places = nearness > best ? Places{} + static_cast<std::int32_t>(row) : places;
    best = nearness > best ? nearness : best;
  }
  std::size_t first = rows;
  float nearest = 0;
  for (std::size_t lane = 0; lane < float_lanes; ++lane) {
    if (!(best[lane] > nearest)) continue;
    nearest = best[lane];
    first = static_cast<std::size_t>(places[lane]) + lane;
  }
  return first;
}

void advance(const float* rates, float* slacks, std::size_t rows, float step, float least_slack) {
  for (std::size_t row = 0; row < rows; row += float_lanes) {
    const Floats slack = load(slacks + row) - load(rates + row) * step;
    store(slacks + row, slack > least_slack ? slack : Floats{} + least_slack);
  }
}

// An edge is turned one step after its factor is found, so that neither sum waits for the other.
void turn_edges(double* edges, std::size_t n, std::size_t stride, const double* normal,
                std::size_t pivot, double* factors, double* squares) {
  constexpr std::size_t parts = panel_rows / lanes;
  const double* turning = edges + pivot * stride;
  for (std::size_t k = 0; k <= n; ++k) {
    const double* next = edges + (k < n ? k : 0) * stride;
    double* edge = edges + (k > 0 ? k - 1 : pivot) * stride;
    const double factor = k > 0 ? factors[k - 1] : 0;
    Pack product[parts] = {};
    Pack square[parts] = {};
    for (std::size_t first = 0; first < stride; first += panel_rows) {
      for (std::size_t p = 0; p < parts; ++p) {
        const std::size_t j = first + p * lanes;
        product[p] += load(next + j) * load(normal + j);
        const Pack turned = load(edge + j) - load(turning + j) * factor;
        store(edge + j, turned);
        square[p] += turned * turned;
      }
    }
    if (k < n) factors[k] = k == pivot ? 0 : total_of(product);
    if (k > 0) squares[k - 1] = total_of(square);
  }
}

constexpr Kernels kernels_named(const char* name) {
  return {name,    worst_excess, reaching_rows,  clearances, add_products, most_violated,
          combine, eliminate,    approach_rates, first_met,  advance,      turn_edges};
}

}  // namespace
}  // namespace hullfit::solve
// NOLINTEND(misc-definitions-in-headers)
