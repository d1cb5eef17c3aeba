#include <fmt/format.h>

#include <hullfit/search/estimator.hpp>
#include <hullfit/search/paving_set.hpp>
#include <hullfit/search/pieces.hpp>
#include <hullfit/sets/saved.hpp>
#include <hullfit/solve/consistency.hpp>

namespace hullfit::search {
namespace {

constexpr double work_per_million = 1e6;
/// Of the budget, these shares go to telling pieces apart and to explaining a conflict.
constexpr double share_for_pieces = 0.1;
constexpr double share_for_conflict = 0.02;
constexpr std::size_t most_pieces_noted = 4;

std::size_t work_of(Effort effort, double share) {
  return static_cast<std::size_t>(effort.budget * share * work_per_million);
}

/// Samples that are proved to conflict by themselves; empty if too much work.
SampleList conflicting_samples(const Problem& problem, const Search& search, std::size_t budget) {
  SampleList samples;
  for (const auto& condition : search.task().conditions) {
    if (samples.empty()) samples = condition->samples_in_use();
  }
  const std::size_t each_budget = budget / (samples.size() + 1);
  const auto conflicts = [&](const SampleList& some) {
    if (some.empty() || budget < each_budget) return false;
    const Problem part = problem.select(some);
    if (missing_prior(part)) return false;
    Search probe(task_of(part));
    probe.decide(each_budget);
    budget -= std::min(budget, probe.work());
    return probe.cells().empty();
  };
  const std::size_t count = samples.size();
  samples = solve::shrink_conflict(std::move(samples), conflicts);
  return samples.size() < count || count <= problem.parameter_count() + 1 ? samples : SampleList();
}

/// An output-error search starts within the strips of the stated bounds, which is no place to look.
double least_factor(const Problem& problem, Search& search) {
  if (!problem.output_error()) return search.deepest().factor;
  Search local(local_task_of(problem));
  for (const Vector& start : local.task().starts) local.start_from(start);
  return local.deepest().factor;
}

Estimate conflict_of(const Problem& problem, Search& search, Effort effort) {
  Estimate estimate{.conflict = Conflict{}, .certified = true};
  if (problem.outlier_count() == 0 && !problem.output_error())
    estimate.conflict->samples =
        conflicting_samples(problem, search, work_of(effort, share_for_conflict));
  if (const double factor = least_factor(problem, search); factor > 1 && factor < infinity) {
    estimate.conflict->scale = factor;
    estimate.notes.emplace_back(
        "The factor on the bounds is the least that a local search found within the prior.");
  }
  return estimate;
}

Vector parameters_of(Vector point, const Problem& problem) {
  point.resize(problem.parameter_count());
  return point;
}

/// Those that attain an end, each once.
Matrix outermost(const Matrix& points, const Problem& problem) {
  Matrix chosen;
  if (points.empty()) return chosen;
  for (const End end : both_ends(problem.parameter_count())) {
    const auto outward = [&](const Vector& point) {
      return end.upper ? point[end.coordinate] : -point[end.coordinate];
    };
    Vector point = parameters_of(std::ranges::max(points, {}, outward), problem);
    if (std::ranges::find(chosen, point) == chosen.end()) chosen.push_back(std::move(point));
  }
  return chosen;
}

/// The data rows that no cell explains.
std::vector<std::size_t> sure_outliers(const std::vector<Cell>& cells, const Problem& problem) {
  SampleList samples = cells.front().dropped;
  for (const Cell& cell : cells) {
    std::erase_if(
        samples, [&](std::size_t each) { return !std::ranges::binary_search(cell.dropped, each); });
  }
  for (std::size_t& sample : samples) sample = problem.data_row(sample);
  return samples;
}

void describe_pieces(const std::vector<Piece>& pieces, const Problem& problem, Estimate& estimate) {
  Value::List listed;
  std::vector<std::string> lines;
  for (const Piece& piece : pieces) {
    listed.push_back(sets::save_box(piece.bounds)
                         .set("point", piece.point.empty() ? Value() : Value(piece.point)));
    if (piece.point.empty()) continue;
    std::vector<std::string> entries;
    entries.reserve(piece.point.size());
    for (std::size_t j = 0; j < piece.point.size(); ++j)
      entries.push_back(fmt::format("{} = {:.4g}", problem.parameter_names()[j], piece.point[j]));
    lines.push_back(fmt::format("Piece {} holds {}.", listed.size(), fmt::join(entries, ", ")));
  }
  estimate.details.set("piece_count", lines.size()).set("pieces", listed);
  if (lines.size() < 2) return;
  estimate.notes.push_back(fmt::format(
      "The set has at least {} separate pieces: the data cannot choose between these solutions, "
      "and the intervals span them all. A narrower prior or a constraint can pick one.",
      lines.size()));
  lines.resize(std::min(lines.size(), most_pieces_noted));
  estimate.notes.insert(estimate.notes.end(), lines.begin(), lines.end());
}

void describe_shortfall(const Search& search, const Problem& problem, bool is_spent,
                        Estimate& estimate) {
  std::vector<std::string> unbounded;
  for (std::size_t j = 0; j < problem.parameter_count(); ++j) {
    if (!estimate.set->bounds()[j].is_bounded()) unbounded.push_back(problem.parameter_names()[j]);
  }
  if (!unbounded.empty()) {
    estimate.notes.push_back(
        fmt::format("No finite bound is proved for {}: somewhere in the prior, terms of the model "
                    "vanish or can "
                    "cancel each other. A finite prior there would let every interval close in.",
                    fmt::join(unbounded, ", ")));
  } else if (is_spent) {
    estimate.notes.emplace_back(
        "The search spent its budget before it reached its tolerance, so the intervals may be "
        "wider "
        "than need be. The option 'budget' raises it, and a narrower prior helps.");
  } else {
    estimate.notes.emplace_back(
        "The search could get no nearer to its tolerance, so the intervals may be wider than need "
        "be.");
  }
  if (search.points().empty())
    estimate.notes.emplace_back(
        "No parameter vector is proved to fit, though the set is not proved empty.");
}

}  // namespace

std::vector<Option> effort_options(Effort defaults) {
  return {{.name = "tolerance",
           .help = "the gap at which the search stops",
           .types = {OptionType::number},
           .default_value = defaults.tolerance,
           .range = {1e-9, 1}},
          {.name = "budget",
           .help = "the most work, in millions of steps; a core does about 80 a second",
           .types = {OptionType::number},
           .default_value = defaults.budget,
           .range = {1e-3, 1e9}}};
}

Effort effort_of(const Options& options) {
  return {options["tolerance"].number(), options["budget"].number()};
}

Estimate estimate(const Problem& problem, Effort effort, const Context& context) {
  const std::size_t n = problem.parameter_count();
  const std::size_t budget = work_of(effort, 1 - share_for_pieces);
  Search search(task_of(problem, context), context);
  const bool is_close = search.tighten(both_ends(n), effort.tolerance, budget);
  const bool is_spent = search.work() >= budget;
  const std::vector<Piece> pieces = find_pieces(search, n, work_of(effort, share_for_pieces));
  const std::vector<Cell> cells = search.cells();
  if (cells.empty()) return conflict_of(problem, search, effort);

  const Vector best = search.least_squares_point();
  Estimate estimate{.set = std::make_shared<PavingSet>(problem, search, context),
                    .certified = true};
  if (!best.empty()) {
    estimate.extensions.set("attained", outermost(search.points(), problem))
        .set("feasible_points", Matrix{parameters_of(best, problem)});
  }
  describe_pieces(pieces, problem, estimate);
  if (problem.outlier_count() > 0) estimate.details.set("outliers", sure_outliers(cells, problem));
  estimate.details.set("cells", cells.size())
      .set("work", static_cast<double>(search.work()) / work_per_million);
  if (!is_close || best.empty() || !is_bounded(estimate.set->bounds()))
    describe_shortfall(search, problem, is_spent, estimate);
  return estimate;
}

Estimate Estimator::do_estimate(const Problem& problem, const Options& options,
                                const Context& context) const {
  return search::estimate(problem, effort_of(options), context);
}

std::shared_ptr<const Set> Estimator::do_load_set(const Value& saved) const {
  return saved.at("type").text() == "paving" ? PavingSet::load(saved) : nullptr;
}

std::optional<std::string> Estimator::do_refusal(const Problem& problem,
                                                 const Options& /*options*/) const {
  return missing_prior(problem);
}

}  // namespace hullfit::search
