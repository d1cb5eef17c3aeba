#include "local_search.hpp"

#include <hullfit/solve/consistency.hpp>
#include <hullfit/solve/least_squares_fit.hpp>
#include <map>

#include "misfit.hpp"

namespace hullfit::analysis {
namespace {

// These limit the effort. Whatever is found is checked against the rows.

constexpr std::size_t most_sign_choices = 16;
constexpr int most_refits = 12;
/// How many outliers are chosen one by one, where the largest errors are the wrong choice.
constexpr std::size_t most_peeled = 32;
constexpr std::size_t most_starts_followed = 3;
/// From this many rows on, the first feasible point will do.
constexpr std::size_t long_record = 100'000;

class Search {
 public:
  Search(const Problem& problem, const Demands& limits, const Context& context)
      : problem_(problem),
        limits_(limits),
        context_(context),
        needed_(problem.sample_count() -
                std::min(problem.outlier_count(), problem.sample_count())) {}

  bool is_done() const {
    return has_point() && (found_.begin()->first == 0 || problem_.row_count() >= long_record);
  }
  bool has_point() const { return !found_.empty(); }

  Matrix points() const {
    Matrix best_first;
    for (const auto& entry : found_) best_first.push_back(entry.second);
    return best_first;
  }

  /// For a problem without outliers.
  void follow_signs(const solve::Frame& frame, const Vector& signs) {
    const ConstrainedFit fit = fit_rows(problem_, frame, signs);
    if (fit.meets_demands) found_.emplace(fit.cost, fit.point);
  }

  /// Leaves out the worst samples and fits the rest, until they stay the same; then takes back
  /// those that fit after all. Returns where it ended, feasible or not.
  Vector follow_outliers(Vector point) {
    if (!refit_until_steady(point, [&](const Misfit&) { return needed_; })) return point;
    Vector settled = point;
    if (refit_until_steady(settled, [&](const Misfit& misfit) {
          return std::max(misfit.explained_count(), needed_);
        })) {
      point = std::move(settled);
    }
    const Misfit misfit(problem_, point);
    if (misfit.is_feasible()) found_.emplace(misfit.squares(), point);
    return point;
  }

  /// The minimax fit, leaving out each time the sample in its way that fits `reference` worst.
  Vector peel(const Vector& reference) const {
    const Misfit misfit(problem_, reference);
    std::vector<std::size_t> kept =
        misfit.best_samples(std::min(needed_ + most_peeled, problem_.sample_count()));
    while (true) {
      const solve::Minimax fit = solve::minimax_fit(
          problem_.select(kept).set_outlier_count(0).set_regressor_bounds({}), context_);
      if (fit.scale <= 1 || fit.samples.empty() || kept.size() == needed_)
        return fit.point.empty() ? reference : clamped(fit.point, limits_.box);
      const std::size_t worst =
          std::ranges::max(fit.samples, {}, [&](std::size_t i) { return misfit.of(kept[i]); });
      kept.erase(kept.begin() + static_cast<std::ptrdiff_t>(worst));
    }
  }

 private:
  /// A point that ends with other signs has more room with those, and so is fitted again.
  ConstrainedFit fit_rows(const Problem& rows, const solve::Frame& frame, Vector signs) const {
    Demands demands = limits_;
    demands.rows = &rows;
    demands.signs = std::move(signs);
    ConstrainedFit fit = fit_within(demands, frame, context_);
    for (int step = 0; step < most_refits && fit.meets_demands; ++step) {
      if (rows.regressor_bounds().empty() || signs_of(fit.point) == demands.signs) break;
      demands.signs = signs_of(fit.point);
      ConstrainedFit next = fit_within(demands, frame, context_);
      if (!next.meets_demands) break;
      fit = std::move(next);
    }
    return fit;
  }

  /// Fits the `count` best samples again and again. False if the last of them could not all hold.
  template <typename Count>
  bool refit_until_steady(Vector& point, const Count& count) const {
    bool holds = false;
    std::vector<std::size_t> kept;
    for (int step = 0; step < most_refits; ++step) {
      const Misfit misfit(problem_, point);
      std::vector<std::size_t> best = misfit.best_samples(count(misfit));
      if (best == kept) break;
      kept = std::move(best);
      const Problem rows = problem_.select(kept);
      const solve::LeastSquaresFit free = solve::fit_least_squares(rows, context_);
      const ConstrainedFit fit = fit_rows(rows, free.frame, signs_of(point));
      holds = fit.meets_demands;
      point = holds ? fit.point : clamped(free.estimate, limits_.box);
    }
    return holds;
  }

  const Problem& problem_;
  const Demands& limits_;
  const Context& context_;
  /// How many samples must hold.
  std::size_t needed_;
  std::multimap<double, Vector> found_;
};

/// The few that fit best, the feasible ones first.
Matrix best_starts(const Problem& problem, const Matrix& starts) {
  std::map<std::pair<bool, double>, Vector> ranked;
  for (const Vector& start : starts) {
    const Misfit misfit(problem, start);
    if (std::isfinite(misfit.squares()))
      ranked.emplace(std::pair(!misfit.is_feasible(), misfit.squares()), start);
  }
  Matrix best;
  for (const auto& entry : ranked) {
    if (best.size() < most_starts_followed) best.push_back(entry.second);
  }
  return best;
}

}  // namespace

Matrix sign_choices(const Matrix& points, const Box& box, bool is_uncertain) {
  Matrix choices;
  const auto add = [&](const Vector& signs) {
    if (choices.size() < (is_uncertain ? most_sign_choices : 1) &&
        std::ranges::count(choices, signs) == 0) {
      choices.push_back(signs);
    }
  };
  for (const Vector& point : points) add(signs_of(clamped(point, box)));
  for (std::size_t j = 0; j < box.size(); ++j) {
    if (!(box[j].lower < 0 && box[j].upper > 0)) continue;
    for (Vector signs : Matrix(choices)) {
      signs[j] = -signs[j];
      add(signs);
    }
  }
  return choices;
}

Matrix search_locally(const Problem& problem, const Demands& limits, const solve::Frame& frame,
                      const Matrix& starts, const Context& context) {
  Search search(problem, limits, context);
  const Vector free = clamped(frame.origin, limits.box);
  if (problem.outlier_count() == 0) {
    Matrix points{free};
    points.insert(points.end(), starts.begin(), starts.end());
    for (const Vector& signs : sign_choices(points, limits.box, true)) {
      if (!search.is_done()) search.follow_signs(frame, signs);
    }
    return search.points();
  }
  const Vector robust = search.follow_outliers(free);
  if (!search.has_point()) search.follow_outliers(search.peel(robust));
  if (search.is_done()) return search.points();
  for (const Vector& start : best_starts(problem, starts)) search.follow_outliers(start);
  return search.points();
}

}  // namespace hullfit::analysis
