#include "cut_finder.hpp"

#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::search::output_error {
namespace {

/// A run offers its worst reading from each of at most this many stretches.
constexpr std::size_t most_stretches = 64;
constexpr std::size_t shortest_stretch = 8;
constexpr std::size_t most_cuts = 2;
constexpr std::size_t most_tries = 5;

}  // namespace

CutFinder::CutFinder(const Record& record, const Enclosure& enclosure, FilteredRecord filtered,
                     double excess)
    : record_(record),
      enclosure_(enclosure),
      filtered_(std::move(filtered)),
      outputs_(record.readings),
      bounds_(record.outer_bounds),
      fits_(record.runs.size()) {
  solve::add_scaled(outputs_, -1, enclosure.errors.middles);
  solve::add_scaled(bounds_, excess, enclosure.errors.radii);
}

void CutFinder::add_suspects(const Run& run, EdgeEffect::Minimax& fit,
                             std::vector<Suspect>& suspects) {
  // Near an edge the filter has few errors to echo, so the stated bounds are the better guide.
  const EdgeEffect& effect = filtered_.edge_effect(run);
  fit = effect.minimax(errors_, record_.part(record_.outer_bounds, run), 1, fit);
  if (fit.level > 1 && !fit.terms.empty()) suspects.push_back({fit.level, &run, fit.terms});
  effect.add(fit.edges, errors_);

  const VectorView bounds = record_.part(bounds_, run);
  const std::size_t stretch = std::max(shortest_stretch, errors_.size() / most_stretches);
  for (std::size_t first = 0; first < errors_.size(); first += stretch) {
    double factor = 1;
    std::size_t worst = 0;
    for (std::size_t p = first; p < std::min(errors_.size(), first + stretch); ++p) {
      if (!(std::abs(errors_[p]) > factor * bounds[p])) continue;
      factor = std::abs(errors_[p]) / bounds[p];
      worst = p;
    }
    if (factor > 1)
      suspects.push_back({factor, &run, {{worst, std::copysign(1.0, errors_[worst])}}});
  }
}

std::size_t CutFinder::separate(VectorView point, std::vector<Cut>& cuts) {
  const Vector polynomial = polynomial_of(point.first(record_.order), enclosure_.unit_lag);
  std::size_t work = 0;
  std::vector<Suspect> suspects;
  for (std::size_t index = 0; index < record_.runs.size(); ++index) {
    const Run& run = record_.runs[index];
    record_.misfit(outputs_, run, polynomial, point.subspan(record_.order), misfit_);
    filtered_.filter().solve(misfit_, {}, errors_);
    solve::add_scaled(errors_, 1, record_.part(enclosure_.errors.middles, run));
    add_suspects(run, fits_[index], suspects);
    work += errors_.size() + filtered_.edge_effect(run).size() * record_.order;
  }

  std::ranges::stable_sort(suspects, std::greater(), &Suspect::factor);
  suspects.resize(std::min(suspects.size(), most_tries));
  const std::size_t enough = cuts.size() + most_cuts;
  for (const Suspect& suspect : suspects) {
    const Combination combination = filtered_.combination(*suspect.run, suspect.terms);
    work += combination.multipliers.size() * (record_.coordinate_count() + record_.order);
    std::optional<Halfspace> cut = cut_from(record_, *suspect.run, combination, enclosure_);
    if (!cut || solve::dot(cut->normal, point) <= cut->offset) continue;
    cut->normal.resize(point.size());
    cuts.push_back({std::move(cut->normal), cut->offset});
    if (cuts.size() == enough) break;
  }
  return work;
}

}  // namespace hullfit::search::output_error
