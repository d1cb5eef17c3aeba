#include <fmt/core.h>

#include <algorithm>
#include <hullfit/analysis/warnings.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::analysis {

bool Warnings::count(std::string_view kind, std::size_t row) {
  const auto found = std::ranges::find(tallies_, kind, &Tally::kind);
  if (found == tallies_.end()) {
    tallies_.push_back({kind, 1, row});
    return true;
  }
  if (std::exchange(found->last_row, row) != row) ++found->rows;
  return false;
}

std::vector<std::string> Warnings::totals(std::size_t rows) const {
  std::vector<std::string> sentences;
  sentences.reserve(tallies_.size());
  for (const Tally& tally : tallies_) {
    sentences.push_back(
        fmt::format("{} of {} {}", tally.rows, text::counted(rows, "row"), tally.kind));
  }
  return sentences;
}

}  // namespace hullfit::analysis
