#include "row_generation.hpp"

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

void solve_all(const Indices& group, const std::function<void(std::size_t)>& solve, std::size_t n,
               const Context& context) {
  if (group.size() * n * n >= work_worth_threads) {
    context.parallel_for(group.size(), [&](std::size_t i) { solve(group[i]); });
  } else {
    context.check_cancelled();
    for (const std::size_t i : group) solve(i);
  }
}

/// `strips` are the source's `rows`.
RowSource part_of(const RowSource& source, const Strips& strips, const Indices& rows) {
  return {strips, source.probe_at, [&source, &rows](std::size_t index, bool upper) {
            return source.add(rows[index], upper);
          }};
}

const LpSolution* settle(const std::vector<LpSolution>& solutions, Indices unsettled,
                         const std::function<void(std::size_t)>& solve, const RowSource& source,
                         const Context& context) {
  while (!unsettled.empty()) {
    solve_all(unsettled, solve, source.strips.regressors.size(), context);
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
    const RowSource nearby = part_of(source, few, found.near_misses);
    if (const LpSolution* conflict = settle(solutions, unsettled, solve, nearby, context))
      return conflict;
  }
  return nullptr;
}

/// Leaves in `unsettled` only the solutions that the list cannot vouch for.
const LpSolution* settle_on(const Shortlist& list, const std::vector<LpSolution>& solutions,
                            Indices& unsettled, const std::function<void(std::size_t)>& solve,
                            const RowSource& source, const Context& context) {
  for (const NearRows& tier : list.tiers()) {
    const RowSource near = part_of(source, tier.strips, tier.rows);
    if (const LpSolution* conflict = settle(solutions, unsettled, solve, near, context))
      return conflict;
    std::erase_if(unsettled, [&](std::size_t i) {
      return solutions[i].status == LpStatus::optimal &&
             list.covers(tier, source.probe_at(solutions[i].point));
    });
  }
  return nullptr;
}

/// Nothing if one of the solutions has no optimum to be near.
std::optional<Shortlist> shortlist_around(const std::vector<LpSolution>& solutions,
                                          const Indices& group, const RowSource& source,
                                          const Context& context) {
  std::vector<Probe> centres;
  for (const std::size_t i : group) {
    if (solutions[i].status != LpStatus::optimal) return std::nullopt;
    centres.push_back(source.probe_at(solutions[i].point));
  }
  return Shortlist::around(source.strips, *source.frame, centres, Shortlist::Use::once, context);
}

}  // namespace

const LpSolution* generate_rows(const std::vector<LpSolution>& solutions,
                                const std::function<void(std::size_t)>& solve,
                                const RowSource& source, const Context& context) {
  Indices unsettled = first_indices(solutions.size());
  const bool may_shortlist =
      source.frame != nullptr && Shortlist::suits(source.strips, *source.frame);
  if (source.shortlist != nullptr) {
    if (const auto* conflict =
            settle_on(*source.shortlist, solutions, unsettled, solve, source, context))
      return conflict;
  } else if (may_shortlist) {
    solve_all(unsettled, solve, source.strips.regressors.size(), context);
  }
  const std::optional<Shortlist> list =
      may_shortlist && !unsettled.empty() ? shortlist_around(solutions, unsettled, source, context)
                                          : std::nullopt;
  if (list) {
    if (const auto* conflict = settle_on(*list, solutions, unsettled, solve, source, context))
      return conflict;
  }
  return settle(solutions, std::move(unsettled), solve, source, context);
}

}  // namespace hullfit::solve
