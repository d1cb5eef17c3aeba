#pragma once

// The vectorised inner loops. Nothing here may be a template or an inline function shared with
// other files: the linker could pick an AVX copy for a processor that lacks it.

#include <cstddef>

namespace hullfit::solve {

inline constexpr std::size_t block_rows = 128;
/// An LP's rows are stored in panels of this many, and its matrices are padded to a multiple of it.
inline constexpr std::size_t panel_rows = 8;
/// The offset of a row that is switched off, or that only pads a panel: no point violates it.
inline constexpr double no_limit = 1e300;
/// `Kernels::most_violated` tags a value with its row, so an LP can hold this many.
inline constexpr std::size_t most_lp_rows = std::size_t{1} << 26;
/// So many walks along edges are priced as one matrix product, in panels of so many rows.
inline constexpr std::size_t walks_together = 4;
inline constexpr std::size_t walk_panel_rows = 32;

/// `block_rows` strips |y − x·θ| ≤ ε + |Δ|·t, by column.
struct StripBlock {
  const double* const* regressors;
  std::size_t regressor_count;
  const double* const* spreads;
  std::size_t spread_count;
  const double* outputs;
  const double* bound;
};

/// The excess |y − x·θ| + Σₖ|x·axisₖ| + |x|·pad + output_pad·|y| − ε − |Δ|·t of a strip.
struct Reach {
  /// θ, then t.
  const double* probe;
  const double* pad;
  double output_pad;
  /// Null, or n axes one after another, of which axis k has only its first k + 1 entries.
  const double* axes;
};

/// Points from which to measure a strip's clearance: how far from the nearest of them, in the
/// axes' coordinates, a point can be and still be sure to satisfy it.
struct Centres {
  /// Each one's θ, one after another.
  const double* points;
  std::size_t count;
  /// t, the same for all.
  const double* levels;
  /// As in `Reach`, but never null.
  const double* axes;
  /// A strip's allowance ε + |Δ|·t is multiplied by this, to allow for rounding.
  double shrinking;
};

struct Kernels {
  const char* name;

  /// For each probe (θ, then t), the largest relative excess in the block, less a rounding margin
  /// of `tolerance` times the size of the terms. Its lowest bits hold the row. `sizes` bounds the
  /// probes' entries.
  void (*worst_excess)(const StripBlock& block, const double* probes, std::size_t probe_count,
                       const double* sizes, double tolerance, double* worst);

  /// Lists the rows of the block whose reach is not zero or less, and returns their number.
  std::size_t (*reaching_rows)(const StripBlock& block, const Reach& reach, unsigned* rows);

  /// Each row's clearance; negative if a centre breaks it. Returns a rate at which they all grow
  /// with the first level, or zero if there is none.
  double (*clearances)(const StripBlock& block, const Centres& centres, double* clearances);

  /// Adds the lower triangle of BᵀB to `sums`, column after column. B holds the first `count` rows
  /// along `rank` axes as in `Reach`, then their errors at `origin`, each row multiplied by the
  /// block's bound. `scratch` needs room for n + 1 columns of a block.
  void (*add_products)(const StripBlock& block, std::size_t count, const double* origin,
                       const double* axes, std::size_t rank, double* scratch, double* sums);

  /// The row with the largest a·z − b. A panel holds each entry of a, then b, for `panel_rows`
  /// rows.
  std::size_t (*most_violated)(const double* panels, std::size_t panel_count, std::size_t n,
                               const double* point);

  /// result = Σⱼ weights[j·step]·matrix[j], over n rows of length `stride`.
  void (*combine)(const double* matrix, std::size_t n, std::size_t stride, const double* weights,
                  std::size_t step, double* result);

  /// The column operations that turn `row` into the unit vector `pivot`, applied to `matrix`.
  void (*eliminate)(double* matrix, std::size_t n, std::size_t stride, const double* row,
                    std::size_t pivot);

  /// rates[w·rows + i] = aᵢ·d for the direction d of each walk w, whose entry j is
  /// directions[j·walks_together + w]. A panel holds each entry of a for `walk_panel_rows` rows.
  void (*approach_rates)(const float* panels, std::size_t rows, std::size_t n,
                         const float* directions, float* rates);

  /// The row with the least slack over rate, of those with more than `least_rate`; `rows` if there
  /// is none. Slacks must be positive.
  std::size_t (*first_met)(const float* rates, const float* slacks, std::size_t rows,
                           float least_rate);

  /// Lowers each slack by `step` times its rate, but not below `least_slack`.
  void (*advance)(const float* rates, float* slacks, std::size_t rows, float step,
                  float least_slack);

  /// Of n edges of length `stride`, makes all but `pivot` orthogonal to `normal`, by taking from
  /// each its factor times that one. Needs normal·edge[pivot] = 1. Also gives their squared
  /// lengths.
  void (*turn_edges)(double* edges, std::size_t n, std::size_t stride, const double* normal,
                     std::size_t pivot, double* factors, double* squares);
};

extern const Kernels baseline_kernels;
extern const Kernels avx2_kernels;
extern const Kernels avx512_kernels;

/// The widest that this processor runs, or a narrower one named by HULLFIT_SIMD.
const Kernels& kernels();

}  // namespace hullfit::solve
