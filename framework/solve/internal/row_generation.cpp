#include "row_generation.hpp"

#include <numeric>

namespace hullfit::solve {
namespace {

/// Each row taken makes later pivots dearer, and each one left may cost another scan.
std::size_t rows_per_probe(const Strips& strips, std::size_t probes) {
  const std::size_t n = strips.regressors.size() + strips.spreads.size();
  return std::clamp<std::size_t>(strips.size() / (8 * n * probes), 4, probes > 1 ? 64 : 16 * n);
}

/// Adds rows for the solutions in `group`, and lists in `unsettled` those that broke a new one.
void separate(const std::vector<LpSolution>& solutions, const std::vector<std::size_t>& group,
              const RowSource& source, const Context& context,
              std::vector<std::size_t>& unsettled) {
  if (group.empty() || source.strips.size() == 0) return;
  std::vector<Probe> probes;
  probes.reserve(group.size());
  for (const std::size_t i : group) probes.push_back(source.probe_at(solutions[i].point));
  const auto worst =
      worst_rows(source.strips, probes, rows_per_probe(source.strips, solutions.size()), context);
  std::vector<std::size_t> broke;
  bool added = false;
  for (std::size_t v = 0; v < group.size(); ++v) {
    if (worst[v].empty() || worst[v].front().excess <= 0) continue;
    broke.push_back(group[v]);
    // Near misses come along, since the next solution is likely to break them.
    for (const auto [row, excess] : worst[v]) {
      const bool is_new = source.add(row, source.strips.residual(row, probes[v].parameters) < 0);
      added = added || (is_new && excess > 0);
    }
  }
  // Rows that are all in the program already are broken only within the solver's tolerance.
  if (added) unsettled.insert(unsettled.end(), broke.begin(), broke.end());
}

}  // namespace

const LpSolution* generate_rows(const std::vector<LpSolution>& solutions,
                                const std::function<void(std::size_t)>& solve,
                                const RowSource& source, const Context& context) {
  std::vector<std::size_t> unsettled(solutions.size());
  std::iota(unsettled.begin(), unsettled.end(), 0);
  const std::size_t n = source.strips.regressors.size();
  while (!unsettled.empty()) {
    if (unsettled.size() * n * n >= 1500) {
      context.parallel_for(unsettled.size(), [&](std::size_t i) { solve(unsettled[i]); });
    } else {
      context.check_cancelled();
      for (const std::size_t i : unsettled) solve(i);
    }
    // Far points are scanned apart, because a scan's rounding margin is that of its largest probe.
    std::vector<std::size_t> near;
    std::vector<std::size_t> far;
    for (const std::size_t i : unsettled) {
      if (solutions[i].status == LpStatus::infeasible) return &solutions[i];
      (solutions[i].status == LpStatus::unbounded ? far : near).push_back(i);
    }
    unsettled.clear();
    separate(solutions, near, source, context, unsettled);
    separate(solutions, far, source, context, unsettled);
  }
  return nullptr;
}

}  // namespace hullfit::solve
