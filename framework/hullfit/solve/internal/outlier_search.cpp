#include "outlier_search.hpp"

namespace hullfit::solve {

OutlierSearch::OutlierSearch(const Premises& premises, Scope scope, std::size_t outliers)
    : premises_(premises), scope_(std::move(scope)), outliers_(outliers) {}

// With `thorough`, a bound above the best so far is checked against all rows.
OutlierSearch::Verdict OutlierSearch::judge(Query& query, bool thorough) {
  const auto bound_of = [&](const LpSolution& solution) {
    if (!query.direction.empty()) return program_->bound(solution, query.direction);
    return solution.status == LpStatus::infeasible ? -infinity : infinity;
  };
  query.budget -= std::min<std::size_t>(query.budget, 1);
  LpSolution solution = program_->maximize(objective_, false);
  Verdict verdict{bound_of(solution)};
  if (thorough && verdict.bound > query.best) {
    solution = program_->maximize(objective_, true, &solution);
    verdict.bound = bound_of(solution);
    const bool is_optimal = solution.status == LpStatus::optimal;
    if (is_optimal || query.direction.empty()) verdict.point = program_->point_of(solution);
    query.lacks_proof =
        query.lacks_proof || (is_optimal && !query.direction.empty() && verdict.bound == infinity);
  }
  verdict.samples = program_->samples_of(solution);
  std::erase_if(verdict.samples, [&](std::size_t sample) { return kept_.contains(sample); });
  return verdict;
}

// Setting a node's whole basis aside `depth` times gives depth + 1 disjoint groups, of which one is
// clean. So if none of them beats the best, nothing below the node does.
bool OutlierSearch::can_be_pruned(Query& query, Verdict verdict, std::size_t depth) {
  SampleList aside;
  for (; depth > 0 && verdict.bound <= query.best && !verdict.samples.empty(); --depth) {
    for (const std::size_t sample : verdict.samples) program_->set_aside(sample, true);
    aside.insert(aside.end(), verdict.samples.begin(), verdict.samples.end());
    verdict = judge(query, true);
  }
  for (const std::size_t sample : aside) program_->set_aside(sample, false);
  return verdict.bound <= query.best;
}

void OutlierSearch::explore(Query& query, std::size_t depth) {
  const Verdict verdict = judge(query, true);
  if (verdict.bound > query.best) {
    query.best = verdict.bound;
    query.point = verdict.point;
  }
  if (query.best == infinity || can_be_pruned(query, verdict, depth)) return;
  for (const std::size_t sample : verdict.samples) {
    query.finished = query.finished && (query.budget > 0 || query.best == infinity);
    if (!query.finished || query.best == infinity) break;
    program_->set_aside(sample, true);
    explore(query, depth - 1);
    program_->set_aside(sample, false);
    // Later branches keep this sample, so that no choice of outliers is met twice.
    kept_.insert(sample);
  }
  for (const std::size_t sample : verdict.samples) kept_.erase(sample);
}

void OutlierSearch::run(Query& query) {
  if (!program_) program_.emplace(premises_, scope_);
  objective_ = premises_.frame.to_frame(query.direction.empty() ? Vector(premises_.dimension(), 1)
                                                                : query.direction);
  kept_.clear();
  if (query.explained) kept_.insert(*query.explained);
  try {
    explore(query, outliers_);
    query.lacks_proof = query.lacks_proof || program_->has_missed_conflict();
  } catch (...) {
    program_.reset();
    throw;
  }
}

}  // namespace hullfit::solve
