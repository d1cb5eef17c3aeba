#include "peeling.hpp"

#include <random>

namespace hullfit::solve {
namespace {

// The samples are dealt into strata, each of which gives its share of the groups. That keeps the
// work linear in q and in the rows. Strata differ by chance, so few groups in each cost sharpness.
constexpr std::size_t most_groups_in_stratum = 128;
constexpr std::size_t least_groups_in_stratum = 8;
constexpr std::size_t most_samples_in_stratum = 50'000;

/// Directions that share one LP, and so the rows that it has taken up.
constexpr std::size_t directions_in_task = 2;

/// Each run of `count` samples goes one to each hand, from a random first hand, so that no period
/// in the data puts all outliers into one.
std::vector<SampleList> deal(const SampleList& samples, std::size_t count) {
  std::vector<SampleList> hands(count);
  std::mt19937 engine(1);
  std::size_t first = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (i % count == 0) first = engine() % count;
    hands[(first + i) % count].push_back(samples[i]);
  }
  return hands;
}

double peel(SampleProgram& program, const Frame& frame, VectorView direction, double target,
            std::size_t groups) {
  const Vector objective = frame.to_frame(direction);
  const double at_origin = dot(direction, frame.origin);
  SampleList aside;
  double weakest = -infinity;
  for (std::size_t group = 0; group < groups && weakest < infinity; ++group) {
    const LpSolution solution = program.with_fewer_samples(
        program.maximize(objective, true), objective, std::max(target, weakest) - at_origin);
    weakest = std::max(weakest, program.bound(solution, direction));
    const SampleList samples = program.samples_of(solution);
    // The scope alone gives this bound, whatever is set aside.
    if (samples.empty()) break;
    for (const std::size_t sample : samples) program.set_aside(sample, true);
    aside.insert(aside.end(), samples.begin(), samples.end());
  }
  for (const std::size_t sample : aside) program.set_aside(sample, false);
  return weakest;
}

std::optional<Section> section_by_groups_of(const Premises& premises, std::size_t groups,
                                            std::size_t size) {
  const std::vector<SampleList> hands =
      deal(spread_sample(premises.sample_count(), groups * size), groups);
  std::vector<std::optional<Section>> sections(groups);
  premises.context.parallel_for(groups, [&](std::size_t group) {
    if (!hands[group].empty()) sections[group] = premises.section(premises.rows_of(hands[group]));
  });
  if (std::count_if(sections.begin(), sections.end(), std::logical_not<>()) > 0)
    return std::nullopt;
  Section all{sections.front()->free_directions, Box(premises.dimension(), empty_interval)};
  for (const std::optional<Section>& own : sections) {
    if (!is_empty(own->box)) all.box = hull(all.box, own->box);
  }
  return all;
}

}  // namespace

std::optional<Section> section_by_groups(const Premises& premises, std::size_t outliers) {
  const std::size_t groups = outliers + 1;
  // A regressor that is seldom other than zero needs larger groups.
  for (std::size_t size = 8 * premises.dimension();; size *= 8) {
    std::optional<Section> found = section_by_groups_of(premises, groups, size);
    if (found || groups * size >= premises.sample_count() || size > most_samples_in_stratum)
      return found;
  }
}

Vector peeled_bounds(const Premises& premises, const Scope& scope, std::size_t outliers,
                     const Matrix& directions, const Vector& targets) {
  const std::size_t groups = outliers + 1;
  const std::size_t count = std::max({std::size_t{1}, groups / most_groups_in_stratum,
                                      std::min(premises.sample_count() / most_samples_in_stratum,
                                               groups / least_groups_in_stratum)});
  const std::vector<SampleList> strata = deal(first_indices(premises.sample_count()), count);
  const std::size_t step = count > 1 ? directions.size() : directions_in_task;
  const std::size_t parts = (directions.size() + step - 1) / step;
  Matrix found(count, Vector(directions.size()));
  premises.context.parallel_for(count * parts, [&](std::size_t task) {
    const std::size_t stratum = task / parts;
    const Premises own = (count > 1 ? premises.select(strata[stratum]) : premises).on_one_thread();
    SampleProgram program(own, scope);
    const std::size_t first = task % parts * step;
    for (std::size_t i = first; i < std::min(first + step, directions.size()); ++i) {
      found[stratum][i] = peel(program, premises.frame, directions[i], targets[i],
                               groups / count + (stratum < groups % count ? 1 : 0));
    }
  });
  Vector weakest(directions.size(), -infinity);
  for (const Vector& bounds : found) {
    for (std::size_t i = 0; i < bounds.size(); ++i) weakest[i] = std::max(weakest[i], bounds[i]);
  }
  return weakest;
}

}  // namespace hullfit::solve
