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
  /// The axes span an ellipsoid in place of a parallelotope.
  bool round;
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
};

extern const Kernels baseline_kernels;
extern const Kernels avx2_kernels;
extern const Kernels avx512_kernels;

/// The widest that this processor runs, or a narrower one named by HULLFIT_SIMD.
const Kernels& kernels();

}  // namespace hullfit::solve
