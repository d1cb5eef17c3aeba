// Where the search for an output-error model starts.
#include <fmt/core.h>

#include <array>
#include <hullfit/expression/interval.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/search/output_error.hpp>
#include <hullfit/search/search.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/region.hpp>

#include "first_guess.hpp"
#include "recursion_condition.hpp"
#include "simulation.hpp"

namespace hullfit::search {
namespace {

using output_error::lag_of;
using output_error::Record;
using output_error::RecursionCondition;
using output_error::Tilt;

/// The limits on |f| that are tried in turn. They are powers of two, so their inverses are exact.
constexpr std::array limits_tried{0x1p4, 0x1p10, 0x1p20};
/// The work for each of them and each lag. Past this many readings it grows with them.
constexpr std::size_t budget_for_a_limit = 100'000'000;
constexpr std::size_t readings_per_budget = 10'000;

/// Narrows a box whose f is bounded to the equations' own strips, |F·y − x·b| ≤ Σ|cᵢ|·ε(k − i).
/// That bounds b, which then need not be split by sign.
Box within_strips(const Record& record, std::size_t unit_lag, const Box& box,
                  const Context& context) {
  const std::size_t order = record.order;
  Matrix lagged(order + 1);
  Vector bounds;
  for (const output_error::Run& run : record.runs) {
    for (std::size_t p = order; p < record.reading_count(run); ++p) {
      solve::Wide bound = 0;
      for (std::size_t j = 0; j <= order; ++j) {
        const std::size_t reading =
            run.first_reading + p - (j < order ? lag_of(j, unit_lag) : unit_lag);
        lagged[j].push_back(j < order ? -record.readings[reading] : record.readings[reading]);
        bound += static_cast<solve::Wide>(j < order ? box[j].magnitude() : 1) *
                 record.outer_bounds[reading];
      }
      bounds.push_back(solve::round_up(bound * (1 + solve::wide_error(order))));
    }
  }
  std::vector<Column> regressors(lagged.begin(), lagged.end() - 1);
  regressors.insert(regressors.end(), record.inputs.begin(), record.inputs.end());
  std::vector<Rounding> rounding(order);
  rounding.insert(rounding.end(), record.input_rounding.begin(), record.input_rounding.end());
  std::vector<std::string> names(box.size(), "coefficient");
  Problem strips(std::move(names), std::move(regressors), std::move(lagged.back()));
  strips.set_noise_bound(std::move(bounds)).set_rounding(std::move(rounding), {}).set_prior(box);
  const solve::Hull hull = solve::make_polytope(strips, context)->hull();
  if (!hull.certified) return box;
  return hull.bounds.empty() ? Box(box.size(), empty_interval) : intersect(box, hull.bounds);
}

Task task_in(const std::shared_ptr<const Record>& record, std::size_t unit_lag, Box box,
             const Matrix& spread, const Context& context) {
  if (!is_empty(box)) box = within_strips(*record, unit_lag, box, context);
  if (is_empty(box)) return {};
  std::optional<Tilt> tilt;
  if (!spread.empty())
    tilt = Tilt::for_spread(spread, is_bounded(box) ? box.size() : record->order);
  const auto condition = std::make_shared<RecursionCondition>(record, unit_lag, std::move(tilt));
  return {.cells = {{condition->extended(std::move(box))}}, .conditions = {condition}};
}

/// True if it proves that no feasible point has its largest |f| at `lag` and past the limit.
/// Divided by that coefficient, such points fill a bounded box, which the search can rule out.
bool stays_within(const std::shared_ptr<const Record>& record, const Box& prior, std::size_t lag,
                  double limit, const Context& context) {
  if (prior[lag - 1].magnitude() <= limit) return true;
  const Interval first{-1 / limit, 1 / limit};
  Box box{first};
  for (std::size_t j = 0; j < prior.size(); ++j) {
    if (j + 1 == lag) continue;
    const Interval side =
        prior[j].is_bounded() ? expression::multiply(first, prior[j]) : Interval();
    box.push_back(j < record->order ? intersect(side, {-1, 1}) : side);
  }
  Search search(task_in(record, lag, box, {}, context), context);
  search.decide(budget_for_a_limit * (1 + record->readings.size() / readings_per_budget));
  return search.cells().empty();
}

[[noreturn]] void ask_for_prior(const Problem& problem) {
  const std::size_t order = problem.output_error()->order();
  std::string flags;
  for (std::size_t j = 0; j < order; ++j) {
    flags += fmt::format(" --prior {0}=-{1:.0f}:{1:.0f}", problem.parameter_names()[j],
                         solve::combination_count(order, j + 1));
  }
  throw InputError(
      "no bound on F was found from the data alone. That happens when a model of lower order fits "
      "as well, or the noise bound is large beside the output. Lower nf, or give each f a range "
      "under 'prior'; every stable F lies within" +
      flags);
}

Box bounded_prior(const Problem& problem, const std::shared_ptr<const Record>& record,
                  const Context& context) {
  Box box = problem.prior();
  if (is_empty(box) ||
      is_bounded({box.begin(), box.begin() + static_cast<std::ptrdiff_t>(record->order)}))
    return box;
  // A lag that stays within one limit stays within the larger ones.
  std::size_t lag = 1;
  for (const double limit : limits_tried) {
    while (lag <= record->order && stays_within(record, box, lag, limit, context)) ++lag;
    if (lag <= record->order) continue;
    for (std::size_t j = 0; j < record->order; ++j) box[j] = intersect(box[j], {-limit, limit});
    return box;
  }
  ask_for_prior(problem);
}

}  // namespace

Task output_error_task(const Problem& problem, const Context& context) {
  const auto record = std::make_shared<const Record>(problem);
  solve::Frame guess = output_error::first_guess(*record, context);
  guess.axes.resize(guess.rank);
  Task task = task_in(record, 0, bounded_prior(problem, record, context), guess.axes, context);
  task.starts = {std::move(guess.origin)};
  return task;
}

Task local_output_error_task(const Problem& problem, const Context& context) {
  const auto record = std::make_shared<const Record>(problem);
  return {.cells = {{problem.prior()}},
          .conditions = {std::make_shared<RecursionCondition>(record, 0, std::nullopt)},
          .starts = {output_error::first_guess(*record, context).origin}};
}

std::shared_ptr<Condition> output_error_condition(const Problem& problem, const Task& task) {
  auto record = std::make_shared<const Record>(problem);
  for (const auto& condition : task.conditions) {
    if (const auto* own = dynamic_cast<const RecursionCondition*>(condition.get()))
      return own->for_record(std::move(record));
  }
  return std::make_shared<RecursionCondition>(std::move(record), 0, std::nullopt);
}

Vector output_errors(const Problem& problem, VectorView point) {
  const Record record(problem);
  output_error::Simulation simulation(record, 0, point);
  Vector errors;
  for (const output_error::Run& run : record.runs) {
    const Vector own =
        simulation.errors_of(run, output_error::Simulation::Edges::least_squares).values;
    errors.insert(errors.end(), own.begin() + static_cast<std::ptrdiff_t>(record.order), own.end());
  }
  return errors;
}

}  // namespace hullfit::search
