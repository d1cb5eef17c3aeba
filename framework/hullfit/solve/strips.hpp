#pragma once

#include <cstddef>
#include <hullfit/sdk/column.hpp>
#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/problem.hpp>
#include <vector>

namespace hullfit::solve {

/// A point at which strips are tested: θ, and a level t for each spread.
struct Probe {
  Vector parameters;
  Vector levels;
};

/// Rows |y − x·θ| ≤ ε + |Δ|·t. The levels t stand for |θ| when regressors are uncertain, and for
/// the unknown sizes when a band is fitted.
struct Strips {
  std::vector<Column> regressors;
  Column outputs;
  /// ε
  Column bound;
  /// Δ; may be empty.
  std::vector<Column> spreads;

  /// A problem's rows with its noise bound, or with zero if it has none, and no spreads.
  static Strips of(const Problem& problem);

  std::size_t size() const { return outputs.size(); }
  double residual(std::size_t row, VectorView parameters) const;
  /// ε + |Δ|·t
  double allowance(std::size_t row, VectorView levels) const;
  Strips select(const std::vector<std::size_t>& rows) const;
};

/// About `count` of `total` rows, in order, from all parts of the record. Always the same ones.
std::vector<std::size_t> spread_sample(std::size_t total, std::size_t count);

struct RowExcess {
  std::size_t row;
  /// Relative to the strip's width; positive if it is broken by more than rounding.
  double excess;
};

/// For each probe, up to `count` rows that it breaks most or comes nearest to breaking, the worst
/// first. Of rows that lie close together only the worst is listed. One pass over the data.
std::vector<std::vector<RowExcess>> worst_rows(const Strips& strips,
                                               const std::vector<Probe>& probes, std::size_t count,
                                               const Context& context);

/// Every row that the probe breaks by more than `tolerance` times the size of its terms. With a
/// negative tolerance, those that it nearly breaks too.
std::vector<std::size_t> broken_rows(const Strips& strips, const Probe& probe, double tolerance,
                                     const Context& context);

}  // namespace hullfit::solve
