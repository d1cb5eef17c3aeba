#include "outlier_pieces.hpp"

#include <hullfit/solve/consistency.hpp>
#include <set>

namespace hullfit::sets {
namespace {

constexpr std::size_t most_choices = 300;
constexpr std::size_t most_samples = 10'000;

using Choice = std::set<std::size_t>;

std::vector<std::size_t> samples_besides(const Choice& left_out, std::size_t count) {
  std::vector<std::size_t> kept;
  for (std::size_t sample = 0; sample < count; ++sample) {
    if (!left_out.contains(sample)) kept.push_back(sample);
  }
  return kept;
}

}  // namespace

// A point outside a polytope breaks one of its facets, or one of the rows that make it empty, so
// only those samples are worth leaving out next.
std::vector<std::shared_ptr<solve::Polytope>> outlier_pieces(const Problem& problem) {
  if (problem.sample_count() > most_samples || !problem.regressor_bounds().empty() ||
      problem.outlier_count() >= problem.sample_count())
    return {};
  std::vector<std::shared_ptr<solve::Polytope>> pieces;
  std::set<Choice> choices{Choice()};
  while (!choices.empty()) {
    std::set<Choice> next;
    for (const Choice& left_out : choices) {
      const std::vector<std::size_t> kept = samples_besides(left_out, problem.sample_count());
      const Problem rest = problem.select(kept).set_outlier_count(0);
      const std::shared_ptr<solve::Polytope> polytope = solve::make_polytope(rest);
      std::vector<std::size_t> deciding;
      if (left_out.size() < problem.outlier_count() && polytope->is_empty()) {
        deciding = solve::minimax_fit(rest).samples;
      } else if (left_out.size() < problem.outlier_count()) {
        if (!polytope->facets().complete) return {};
        for (const std::size_t row : polytope->facets().rows)
          deciding.push_back(row / problem.output_count());
      }
      if (deciding.empty() && !polytope->is_empty()) pieces.push_back(polytope);
      for (const std::size_t index : deciding) {
        Choice larger = left_out;
        larger.insert(kept[index]);
        next.insert(std::move(larger));
      }
      if (next.size() > most_choices) return {};
    }
    choices = std::move(next);
  }
  return pieces;
}

}  // namespace hullfit::sets
