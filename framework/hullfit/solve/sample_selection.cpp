#include <hullfit/sdk/errors.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/sample_selection.hpp>

#include "internal/premises.hpp"

namespace hullfit::solve {
namespace {

using Indices = std::vector<std::size_t>;
using WorstRows = std::vector<std::vector<RowExcess>>;

/// Near misses are the likeliest to matter once other parts of the record have moved a witness.
constexpr std::size_t rows_per_witness = 32;
/// A witness may miss a row by this many times what it misses the trusted ones by.
constexpr double rounding_allowance = 2;

WorstRows worst_rows_at(const Problem& problem, const std::vector<Witness>& witnesses,
                        const Context& context) {
  Strips strips = Strips::of(problem);
  strips.spreads = {strips.bound};
  strips.bound = Column::constant(0, strips.size());
  std::vector<Probe> probes;
  probes.reserve(witnesses.size());
  for (const Witness& each : witnesses) probes.push_back({each.point, {each.scale}});
  return worst_rows(strips, probes, rows_per_witness, context);
}

/// Adds rows until they have the rank of all.
void add_spanning_rows(const Problem& problem, Indices& rows, const Context& context) {
  const Strips strips = Strips::of(problem);
  const auto frame_of = [&](const Strips& some) {
    return whitening_frame(some, problem.regressor_rounding(), context);
  };
  for (std::size_t step = 0; step < problem.parameter_count(); ++step) {
    const std::size_t count = rows.size();
    for (const Vector& axis : frame_of(strips.select(rows)).free_axes()) {
      Vector regressors(axis.size());
      std::optional<std::size_t> steepest;
      double slope = 0;
      for (std::size_t row = 0; row < strips.size(); ++row) {
        for (std::size_t j = 0; j < axis.size(); ++j) regressors[j] = strips.regressors[j][row];
        const double own = std::abs(dot(regressors, axis));
        if (own <= slope || !changes_along(regressors, axis)) continue;
        slope = own;
        steepest = row;
      }
      if (steepest) rows.push_back(*steepest);
    }
    make_distinct(rows);
    if (rows.size() == count) return;
  }
}

Indices samples_of(Indices rows, const Problem& problem) {
  for (std::size_t& row : rows) row /= problem.output_count();
  make_distinct(rows);
  return rows;
}

void add_deciding_rows(const Problem& problem, const FittedPolytope& fitted, Indices& rows,
                       const Context& context) {
  const Indices& deciding = fitted.polytope->hull().rows;
  rows.insert(rows.end(), deciding.begin(), deciding.end());
  for (const std::vector<RowExcess>& list : worst_rows_at(problem, witnesses_of(fitted), context)) {
    for (const RowExcess each : list) rows.push_back(each.row);
  }
}

}  // namespace

FittedPolytope fit_even_if_empty(const Problem& problem, const Context& context) {
  FittedPolytope fitted = fit_polytope(problem, context);
  if (fitted.polytope->is_empty()) fitted.minimax = minimax_fit(problem, context);
  return fitted;
}

std::vector<Witness> witnesses_of(const FittedPolytope& fitted) {
  std::vector<Witness> witnesses;
  if (!fitted.polytope->is_empty()) {
    for (const Vector& point : fitted.polytope->hull().points) witnesses.push_back({point});
  }
  if (!fitted.minimax.point.empty() && fitted.minimax.scale < infinity)
    witnesses.push_back({fitted.minimax.point, fitted.minimax.scale});
  return witnesses;
}

Indices objecting_samples(const Problem& problem, std::size_t trusted,
                          const std::vector<Witness>& witnesses, const Context& context) {
  const StandardArithmetic standard;
  if (trusted == problem.sample_count()) return {};
  const WorstRows own = trusted == 0 ? WorstRows(witnesses.size())
                                     : worst_rows_at(problem.slice(0, trusted), witnesses, context);
  const WorstRows later =
      worst_rows_at(problem.slice(trusted, problem.sample_count() - trusted), witnesses, context);
  Indices rows;
  for (std::size_t i = 0; i < witnesses.size(); ++i) {
    const double rounding = own[i].empty() ? 0 : std::max(own[i].front().excess, 0.0);
    if (later[i].empty() || later[i].front().excess <= rounding_allowance * rounding) continue;
    for (const RowExcess each : later[i])
      rows.push_back(trusted * problem.output_count() + each.row);
  }
  return samples_of(std::move(rows), problem);
}

Selection select_samples(Problem problem, std::size_t most_facets, const Context& context) {
  const StandardArithmetic standard;
  // A part alone often has dependent regressors, and proving that is slow and of no use.
  if (most_facets == 0) {
    problem.set_null_direction_finder(
        [](const Problem&, const Indices&, const Context&) { return std::vector<Box>(); });
  }
  Selection selection;
  Indices rows{0};
  FittedPolytope fitted;
  try {
    fitted = fit_even_if_empty(problem, context);
    add_deciding_rows(problem, fitted, rows, context);
    if (most_facets > 0 && !fitted.polytope->is_empty()) {
      selection.is_nearly_dependent = !fitted.polytope->frame().is_proved();
      const Facets facets = fitted.polytope->sufficient_facets();
      selection.complete = facets.complete && facets.rows.size() <= most_facets;
      if (selection.complete) rows.insert(rows.end(), facets.rows.begin(), facets.rows.end());
    }
  } catch (const Cancelled&) {
    throw;
  } catch (const std::runtime_error&) {
    // A part may be too ill-conditioned to solve where the whole is not.
    selection.complete = false;
  }
  for (const std::size_t sample : fitted.minimax.samples)
    rows.push_back(sample * problem.output_count());
  make_distinct(rows);
  add_spanning_rows(problem, rows, context);
  selection.samples = samples_of(std::move(rows), problem);
  return selection;
}

}  // namespace hullfit::solve
