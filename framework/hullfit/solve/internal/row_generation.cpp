#include "row_generation.hpp"

#include <numeric>

#include "premises.hpp"

namespace hullfit::solve {
namespace {

using Indices = std::vector<std::size_t>;

/// From this many strips on, a scan costs far more than settling the LPs on its near misses.
constexpr std::size_t long_record = 200'000;
/// LPs times variables squared, from which solving them repays starting threads.
constexpr std::size_t work_worth_threads = 1500;

/// Each row taken makes later pivots dearer, and each one left may cost another scan.
std::size_t rows_per_probe(const Strips& strips, std::size_t probes) {
  const std::size_t n = strips.regressors.size() + strips.spreads.size();
  return std::clamp<std::size_t>(strips.size() / (8 * n * probes), 4, probes > 1 ? 64 : 16 * n);
}

struct Separation {
  /// The solutions that broke a row, and whether any such row was new.
  Indices broke;
  bool added = false;
  /// For a long record, the rows that came nearest to being broken.
  Indices near_misses;
};

void separate(const std::vector<LpSolution>& solutions, const Indices& group,
              const RowSource& source, const Context& context, Separation& found) {
  const Strips& strips = source.strips;
  if (group.empty() || strips.size() == 0) return;
  std::vector<Probe> probes;
  probes.reserve(group.size());
  for (const std::size_t i : group) probes.push_back(source.probe_at(solutions[i].point));
  const std::size_t taken = rows_per_probe(strips, solutions.size());
  const std::size_t listed =
      strips.size() < long_record
          ? taken
          : std::max(std::min<std::size_t>(strips.size() / 400, 20'000) / group.size(), taken);
  const auto worst = worst_rows(strips, probes, listed, context);
  for (std::size_t v = 0; v < group.size(); ++v) {
    if (worst[v].empty() || worst[v].front().excess <= 0) continue;
    found.broke.push_back(group[v]);
    // Near misses come along, since the next solution is likely to break them.
    for (std::size_t rank = 0; rank < worst[v].size(); ++rank) {
      const auto [row, excess] = worst[v][rank];
      if (rank >= taken) {
        found.near_misses.push_back(row);
      } else if (source.add(row, strips.residual(row, probes[v].parameters) < 0) && excess > 0) {
        found.added = true;
      }
    }
  }
}

const LpSolution* settle(const std::vector<LpSolution>& solutions, Indices unsettled,
                         const std::function<void(std::size_t)>& solve, const RowSource& source,
                         const Context& context) {
  const std::size_t n = source.strips.regressors.size();
  while (!unsettled.empty()) {
    if (unsettled.size() * n * n >= work_worth_threads) {
      context.parallel_for(unsettled.size(), [&](std::size_t i) { solve(unsettled[i]); });
    } else {
      context.check_cancelled();
      for (const std::size_t i : unsettled) solve(i);
    }
    // Far points are scanned apart, because a scan's rounding margin is that of its largest probe.
    Indices near;
    Indices far;
    for (const std::size_t i : unsettled) {
      if (solutions[i].status == LpStatus::infeasible) return &solutions[i];
      (solutions[i].status == LpStatus::unbounded ? far : near).push_back(i);
    }
    Separation found;
    separate(solutions, near, source, context, found);
    separate(solutions, far, source, context, found);
    // Rows that were all in the program already are broken only within the solver's tolerance.
    if (!found.added) break;
    unsettled = std::move(found.broke);
    if (found.near_misses.empty()) continue;

    make_distinct(found.near_misses);
    const Strips few = source.strips.select(found.near_misses);
    const RowSource nearby{few, source.probe_at, [&](std::size_t index, bool upper) {
                             return source.add(found.near_misses[index], upper);
                           }};
    if (const LpSolution* conflict = settle(solutions, unsettled, solve, nearby, context))
      return conflict;
  }
  return nullptr;
}

}  // namespace

const LpSolution* generate_rows(const std::vector<LpSolution>& solutions,
                                const std::function<void(std::size_t)>& solve,
                                const RowSource& source, const Context& context) {
  Indices all(solutions.size());
  std::iota(all.begin(), all.end(), 0);
  return settle(solutions, std::move(all), solve, source, context);
}

}  // namespace hullfit::solve
