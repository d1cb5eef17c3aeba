#include <hullfit/analysis/least_bound.hpp>
#include <hullfit/analysis/linearization.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/search/search.hpp>
#include <hullfit/solve/consistency.hpp>
#include <random>

namespace hullfit::analysis {
namespace {

using search::Search;

/// For all the searches of one least bound: a few seconds.
constexpr std::size_t search_budget = 400'000'000;
/// With outliers a proof is seldom within reach, and only a better valley is worth looking for.
constexpr std::size_t outlier_search_budget = search_budget / 5;
constexpr std::size_t start_count = 8;
constexpr int most_rounds = 60;
/// A first bound that nothing fits grows by this factor.
constexpr double bound_growth = 4;
/// The least bound is found to this share, and rounded up by as much, so that it does fit.
constexpr double bound_precision = 1e-8;
constexpr int most_secant_steps = 12;
/// A smaller share of the outputs' size is lost in their rounding.
constexpr double least_relative_bound = 1e-11;

Column plus(const Column& column, double amount) {
  if (column.is_constant()) return Column::constant(column[0] + amount, column.size());
  Vector sums(column.size());
  for (std::size_t row = 0; row < sums.size(); ++row) sums[row] = column[row] + amount;
  return sums;
}

Problem with_bounds(Problem problem, const std::function<Column(const Column&)>& change) {
  if (std::optional<OutputError> structure = problem.output_error()) {
    for (Column& bound : structure->past_bounds) bound = change(bound);
    problem.set_output_error(std::move(structure));
  }
  return problem.set_noise_bound(change(problem.noise_bound().value()));
}

double largest_size(const Column& column) {
  double size = 0;
  for (std::size_t row = 0; row < column.size(); ++row)
    size = std::max(size, std::abs(column[row]));
  return size;
}

/// Whether the amount added is all that any row allows.
bool allows_nothing(const Problem& problem) {
  const auto is_exact = [](const ModelInput& input) { return input.accuracy.is_zero(); };
  return problem.noise_bound()->is_zero() && problem.regressor_bounds().empty() &&
         (!problem.nonlinear() || std::ranges::all_of(problem.nonlinear()->inputs, is_exact));
}

/// A side that keeps its sign is taken to be known by its order of magnitude.
double place_in(Interval side, double share) {
  if (!side.is_bounded()) return std::clamp(1.0, side.lower, side.upper);
  if (side.contains(0)) return std::lerp(side.lower, side.upper, share);
  return std::copysign(
      std::exp(std::lerp(std::log(std::abs(side.lower)), std::log(std::abs(side.upper)), share)),
      side.lower);
}

/// The middle of the prior, then other points of it. Always the same ones.
Matrix starts_in(const Box& prior) {
  constexpr int share_bits = 53;
  std::mt19937_64 random(prior.size());
  Matrix starts(start_count);
  for (Vector& start : starts) {
    for (const Interval side : prior) {
      const double share =
          std::ldexp(static_cast<double>(random() >> (64 - share_bits)), -share_bits);
      start.push_back(place_in(side, &start == starts.data() ? 0.5 : share));
    }
  }
  return starts;
}

Search::Deepest deepest_of(Search& search, std::size_t parameter_count) {
  Search::Deepest deepest = search.deepest();
  if (!deepest.point.empty()) deepest.point.resize(parameter_count);
  return deepest;
}

/// One that has tried the task's own starts, and is not meant to prove anything.
Search local_search(const Problem& problem, const Context& context) {
  Search search(search::local_task_of(problem, context), context);
  for (const Vector& start : search.task().starts) search.start_from(start);
  return search;
}

Search::Deepest deepest_near(const Problem& problem, const Vector& point, const Context& context) {
  Search search = local_search(problem, context);
  search.start_from(point);
  return deepest_of(search, point.size());
}

class BoundFinder {
 public:
  BoundFinder(const Problem& problem, const Context& context)
      : problem_(problem),
        context_(context),
        size_(std::max(largest_size(problem.outputs()), std::numeric_limits<double>::epsilon())),
        starts_(starts_in(problem.prior())) {}

  // Each round asks for a point at a bound a little below the best so far. Any such point lies in a
  // better valley, whose bottom is the next best.
  LeastBound find() {
    LeastBound best;
    double trial = first_trial();
    for (int round = 0; round < most_rounds && spent_ < budget_; ++round) {
      Search search = best.point.empty() ? local_search(at(trial), context_)
                                         : Search(search::task_of(at(trial), context_), context_);
      const bool is_decided = look_for_point(search, best.point.empty());
      const bool fits = !search.points().empty();
      if (!fits && !best.point.empty()) {
        best.is_proved = is_decided;
        break;
      }
      const Search::Deepest deepest = deepest_of(search, problem_.parameter_count());
      LeastBound found = deepest.point.empty() ? LeastBound() : polished(trial, deepest);
      if (fits && !(found.amount <= trial)) {
        found = {trial, search.points().front()};
        found.point.resize(problem_.parameter_count());
      }
      if (found.amount == infinity) {
        trial *= bound_growth;
        continue;
      }
      best = std::move(found);
      best.is_proved = best.amount <= least_relative_bound * size_;
      if (best.is_proved) break;
      trial = (1 - least_bound_gap) * best.amount;
    }
    return best;
  }

 private:
  Problem at(double amount) const {
    return with_bounds(problem_, [&](const Column& bound) { return plus(bound, amount); });
  }

  /// Where there are regressors, their own minimax fit is of the right order and a good start.
  double first_trial() {
    if (!has_linear_errors(problem_)) return size_;
    Problem plain = with_exact_inputs(problem_);
    const solve::Minimax fit = solve::minimax_fit(plain.set_noise_bound(1.0), context_);
    if (fit.point.empty()) return size_;
    starts_.insert(starts_.begin(), fit.point);
    return std::max(fit.scale, least_relative_bound * size_);
  }

  /// True if it found one, or proved that there is none. With `any_will_do`, a point that does not
  /// fit is enough too.
  bool look_for_point(Search& search, bool any_will_do) {
    const auto has_one = [&] {
      return !search.points().empty() || (any_will_do && !search.deepest().point.empty());
    };
    while (next_start_ < starts_.size() && !has_one()) search.start_from(starts_[next_start_++]);
    const bool is_decided = has_one() || search.decide(budget_ - spent_);
    spent_ += search.work();
    return is_decided;
  }

  // With errors E at the deepest point and s allowed already, 1/factor is (s + amount)/E. That is
  // nearly linear in the amount, so secants soon find where it is 1.
  LeastBound polished(double amount, Search::Deepest deepest) const {
    const double floor = least_relative_bound * size_;
    if (allows_nothing(problem_) || deepest.factor == 0)
      return {std::max(amount * deepest.factor * (1 + bound_precision), floor), deepest.point};
    LeastBound best{deepest.factor <= 1 ? amount : infinity, deepest.point};
    double next = amount * deepest.factor;
    for (int step = 0; step < most_secant_steps && best.amount > floor; ++step) {
      next = std::max(next, floor);
      const Search::Deepest found = deepest_near(at(next), deepest.point, context_);
      if (found.point.empty()) break;
      if (found.factor <= 1 && next < best.amount) best = {next, found.point};
      const double slope = (1 / found.factor - 1 / deepest.factor) / (next - amount);
      if (!(slope > 0) || (found.factor <= 1 && found.factor > 1 - 2 * bound_precision)) break;
      amount = next;
      deepest = found;
      next += (1 + bound_precision - 1 / found.factor) / slope;
    }
    return best;
  }

  const Problem& problem_;
  const Context& context_;
  double size_;
  Matrix starts_;
  std::size_t next_start_ = 0;
  std::size_t budget_ = problem_.outlier_count() > 0 ? outlier_search_budget : search_budget;
  std::size_t spent_ = 0;
};

}  // namespace

LeastBound search_least_bound(const Problem& problem, const Context& context) {
  const StandardArithmetic standard;
  return BoundFinder(problem, context).find();
}

Problem with_plain_bound(const Problem& problem, double bound) {
  return with_bounds(with_exact_inputs(problem),
                     [&](const Column& stated) { return Column::constant(bound, stated.size()); });
}

double plain_bound_near(const Problem& problem, const LeastBound& least, const Context& context) {
  const StandardArithmetic standard;
  if (allows_nothing(problem)) return least.amount;
  const double unit = least.amount + largest_size(problem.noise_bound().value());
  const double factor = deepest_near(with_plain_bound(problem, unit), least.point, context).factor;
  return std::max(factor < infinity ? unit * factor : unit, least.amount);
}

Vector nearest_to_fitting(const Problem& problem, const Context& context) {
  const StandardArithmetic standard;
  Search search = local_search(problem, context);
  for (const Vector& start : starts_in(problem.prior())) search.start_from(start);
  return deepest_of(search, problem.parameter_count()).point;
}

}  // namespace hullfit::analysis
