#include "local_search.hpp"

#include <hullfit/solve/arithmetic.hpp>

#include "feasibility.hpp"

namespace hullfit::search {
namespace {

constexpr std::size_t most_fitting_steps = 100;
constexpr std::size_t most_descending_steps = 40;
constexpr std::size_t most_correcting_steps = 3;
constexpr std::size_t most_climbing_steps = 150;
/// Each attempt at a proof may bring in rows that the point then has to meet.
constexpr std::size_t most_proofs = 20;
/// After a failed proof, the point retreats by these shares of the way to a proved one.
constexpr double retreats[] = {1e-6, 1e-3, 0.03, 0.3};

constexpr double first_damping = 0.01;
constexpr double most_damping = 1e10;
/// A step of least squares that gains less than this share is the last.
constexpr double least_gain = 1e-2;
/// A start whose level is below this is near enough to go without least squares.
constexpr double near_level = 1.5;
/// From there, the first step is this many times the excess, so that the point stays nearby.
constexpr double first_reach = 10;
constexpr double least_reach = 1e-6;
/// A climb that has gone this many times its first step's unit is taken to have no end.
constexpr double longest_climb = 1e12;
/// A step that promises less than this share of the merit is not taken.
constexpr double least_promise = 1e-9;
/// A climbing step stops short by this share, which leaves room to correct for curvature.
constexpr double climbing_caution = 0.02;
/// The best point keeps this far within the bounds that it presses on.
constexpr double estimate_margin = 1e-8;
/// A step that moves the errors by less than about this share of their bounds is the last, if it
/// ends in the set: what it leaves is of second order.
constexpr double last_step = 1e-3;
/// On the way, leaving the set by a whole bound costs this many times the first sum of squares.
constexpr double outside_price = 2;
constexpr double step_shares[] = {1, 0.3, 0.1, 0.01};

double longest_of(const Vector& step) {
  return std::abs(std::ranges::max(step, {}, [](double entry) { return std::abs(entry); }));
}

bool has_hope(const Trial& trial) {
  return trial.squares <=
         near_level * near_level * static_cast<double>(trial.residuals.rows.size());
}

}  // namespace

LocalSearch::LocalSearch(const Task& task, const Context& context)
    : task_(task),
      context_(context),
      trials_(task),
      steps_(trials_.limits()),
      reached_(trials_.limits().size(), empty_interval) {}

Trial LocalSearch::moved(const Trial& trial, const Vector& step, double share, Trials::Rows rows) {
  context_.check_cancelled();
  Vector point = trial.point;
  for (std::size_t j = 0; j < point.size(); ++j) point[j] += share * step[j] * trial.scale[j];
  return trials_.at(std::move(point), rows);
}

Trial LocalSearch::fit(Trial trial, bool stops_when_feasible) {
  double damping = first_damping;
  for (std::size_t count = 0; count < most_fitting_steps && damping < most_damping; ++count) {
    if (trial.level == infinity || (stops_when_feasible && trial.seems_feasible())) break;
    const Vector step = steps_.damped(trial, damping);
    Trial next = step.empty() ? Trial() : moved(trial, step);
    if (!(next.squares <= trial.squares)) {
      damping *= 8;
      continue;
    }
    // A small gain means little while the damping still holds the step back.
    const bool is_last =
        trial.squares - next.squares <=
        least_gain * trial.squares * std::min(1.0, first_damping * first_damping / damping);
    trial = std::move(next);
    damping /= 6;
    if (is_last) break;
  }
  return trial;
}

Trial LocalSearch::descend(Trial trial, double radius, double goal, std::size_t most_steps,
                           std::optional<std::size_t> fixed) {
  for (std::size_t count = 0; count < most_steps && trial.level < infinity && radius > 0; ++count) {
    if (trial.seems_feasible() && trial.level <= goal) break;
    const Steps::Descent descent = steps_.downhill(trial, radius, 0, fixed);
    const double promise = trial.merit() - descent.merit;
    if (descent.step.empty() || (trial.breach == 0 && !(promise > least_promise * trial.merit())))
      break;
    // Even the linear model, with all the room that it wants, does not get there.
    const double length = longest_of(descent.step);
    if (goal > 0 && descent.merit > goal &&
        (fixed || (length < radius / 2 && promise < (descent.merit - goal) / 4)))
      break;
    Trial next = moved(trial, descent.step);
    const double gain = trial.merit() - next.merit();
    if (!(gain > promise / 4) || fixed) {
      radius = length / 4;
    } else if (gain > 3 * promise / 4) {
      radius = std::max(radius, 4 * length);
    }
    if (gain > 0 || (goal > 0 && next.seems_feasible())) trial = std::move(next);
  }
  return trial;
}

Trial LocalSearch::climb(Trial trial, End end, double precision) {
  const std::size_t j = end.coordinate;
  double radius = 1;
  const double start = trial.point[j];
  const double farthest = longest_climb * (std::abs(start) + trial.scale[j]);
  for (std::size_t count = 0; count < most_climbing_steps; ++count) {
    const Vector step = steps_.towards(trial, end, radius);
    if (step.empty() || std::abs(trial.point[j]) > farthest) break;
    const double length = longest_of(step);
    const double gain = (end.upper ? step[j] : -step[j]) * trial.scale[j];
    const double width =
        hull(reached_[j], {std::min(start, trial.point[j]), std::max(start, trial.point[j])})
            .width();
    const bool is_small = gain <= precision * width;
    if (!(gain > 0) || (is_small && length < radius / 2)) break;
    Trial next = moved(trial, step, 1 - climbing_caution);
    const bool is_direct = next.seems_feasible();
    if (!is_direct) next = descend(std::move(next), length / 4, 1, most_correcting_steps, j);
    if (next.seems_feasible()) {
      trial = std::move(next);
      radius = std::max(radius, (is_direct ? 4 : 1.5) * length);
    } else {
      if (is_small) break;
      radius = length / 3;
    }
  }
  return trial;
}

bool LocalSearch::prove(const Trial& trial) const {
  return trial.seems_feasible() && prove_feasible(task_, trial.point, trial.scale);
}

bool LocalSearch::settle(Trial& trial) {
  for (std::size_t attempt = 0; attempt < most_proofs && trial.seems_feasible(); ++attempt) {
    if (prove(trial)) return true;
    trial = trials_.at(trial.point);
    if (trial.seems_feasible()) {
      // Rounding is in the way, so only a deeper point can pass.
      trial = descend(std::move(trial), 1, 0, most_correcting_steps);
      return prove(trial);
    }
    if (trial.level > near_level) trial = fit(std::move(trial), true);
    trial = descend(std::move(trial), 1, 1, most_descending_steps);
  }
  return false;
}

void LocalSearch::keep(const Vector& point) {
  bool is_beyond = false;
  for (std::size_t j = 0; j < point.size(); ++j) {
    is_beyond = is_beyond || !reached_[j].contains(point[j]);
    reached_[j] = hull(reached_[j], {point[j], point[j]});
  }
  if (is_beyond) points_.push_back(point);
}

std::optional<Trial> LocalSearch::find(const Vector& start) {
  Trial trial = trials_.at(start);
  double radius = 1;
  if (trial.merit() > near_level) {
    trial = fit(std::move(trial), true);
  } else {
    radius = std::min(1.0, first_reach * std::abs(trial.merit() - 1) + least_reach);
  }
  if (has_hope(trial)) trial = descend(std::move(trial), radius, 1, most_descending_steps);
  const bool is_proved = settle(trial);
  if (best_.point.empty() || trial.merit() < best_.merit()) best_ = trial;
  if (!is_proved) return std::nullopt;
  keep(trial.point);
  return trial;
}

void LocalSearch::push(const Trial& start, End end, double precision) {
  const auto is_gain = [&](const Trial& trial) {
    const double value = trial.point[end.coordinate];
    return end.upper ? value > reached_[end.coordinate].upper
                     : value < reached_[end.coordinate].lower;
  };
  Trial trial = trials_.at(start.point);
  for (std::size_t attempt = 0; attempt < most_proofs && trial.seems_feasible(); ++attempt) {
    trial = climb(std::move(trial), end, precision);
    if (!is_gain(trial)) return;
    if (prove(trial)) return keep(trial.point);
    Trial again = trials_.at(trial.point);
    if (again.seems_feasible()) break;
    trial = descend(std::move(again), 1, 1, most_descending_steps);
    if (!trial.seems_feasible()) trial = trials_.at(start.point);
  }
  if (!is_gain(trial)) return;
  if (const auto back = retreat(trial.point, start.point)) keep(*back);
}

std::optional<Vector> LocalSearch::retreat(const Vector& from, const Vector& refuge) {
  for (const double share : retreats) {
    Vector point = solve::scaled(from, 1 - share);
    solve::add_scaled(point, share, refuge);
    if (const Trial back = trials_.at(std::move(point)); prove(back)) return back.point;
  }
  return std::nullopt;
}

Search::Deepest LocalSearch::deepest() {
  if (best_.point.empty() || best_.level == infinity) return {};
  Trial trial = fit(trials_.at(best_.point), false);
  if (trial.merit() > best_.merit() && task_.outliers > 0) trial = trials_.at(best_.point);
  for (std::size_t attempt = 0; attempt < 2 * most_proofs; ++attempt) {
    trial = descend(std::move(trial), 1, 0, most_fitting_steps);
    const double merit = trial.merit();
    if (prove_feasible(task_, trial.point, trial.scale)) keep(trial.point);
    trial = trials_.at(trial.point);
    if (!(trial.merit() > merit)) break;
  }
  best_ = trial;
  return trial.breach > 0 ? Search::Deepest() : Search::Deepest{trial.level, trial.point};
}

Vector LocalSearch::least_squares_point() {
  if (points_.empty()) return {};
  Vector start =
      std::ranges::min(points_, {}, [&](const Vector& point) { return trials_.at(point).squares; });
  Trial trial = trials_.at(start, Trials::Rows::all);
  // Steps may leave the set on the way, at a price that makes them come back.
  const double price = outside_price * (1 + trial.squares);
  const auto cost = [&](const Trial& each) {
    return each.squares + price * (std::max(each.level - 1, 0.0) + each.breach);
  };
  Vector inside = start;
  for (std::size_t count = 0; count < most_descending_steps && trial.level < infinity; ++count) {
    const Vector step = steps_.constrained(trial, estimate_margin);
    if (step.empty()) break;
    if (longest_of(step) < last_step) {
      if (const Trial last = moved(trial, step); prove(last)) return last.point;
    }
    Trial next;
    for (const double share : step_shares) {
      next = moved(trial, step, share, Trials::Rows::all);
      if (cost(next) < cost(trial)) break;
    }
    if (!(cost(next) < cost(trial))) break;
    trial = std::move(next);
    if (trial.seems_feasible()) inside = trial.point;
  }
  if (prove(trial)) return trial.point;
  for (const Vector& refuge : {inside, start}) {
    if (const auto back = retreat(trial.point, refuge)) return *back;
  }
  return start;
}

}  // namespace hullfit::search
