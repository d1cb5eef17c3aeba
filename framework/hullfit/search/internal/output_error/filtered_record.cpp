#include "filtered_record.hpp"

namespace hullfit::search::output_error {

FilteredRecord::FilteredRecord(const Record& record, InverseFilter filter, double cutoff)
    : record_(&record), filter_(std::move(filter)), reach_(filter_.reach(cutoff)) {}

const EdgeEffect& FilteredRecord::edge_effect(const Run& run) {
  const std::size_t count = record_->reading_count(run);
  return effects_.try_emplace(count, filter_, reach_, count).first->second;
}

Combination FilteredRecord::combination(const Run& run,
                                        const std::vector<EdgeEffect::Term>& terms) const {
  const auto [low, high] = std::ranges::minmax(terms, {}, &EdgeEffect::Term::reading);
  const std::size_t first = low.reading - std::min(low.reading, reach_.after + record_->order);
  const std::size_t end =
      std::min(record_->reading_count(run), high.reading + reach_.before + record_->order + 1);
  Vector weights(end - first);
  for (const EdgeEffect::Term& term : terms) weights[term.reading - first] += term.weight;
  return {first, filter_.solve_transposed(std::move(weights))};
}

}  // namespace hullfit::search::output_error
