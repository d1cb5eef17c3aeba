#include <fmt/format.h>

#include <hullfit/analysis/second_opinion.hpp>
#include <hullfit/host/audit.hpp>
#include <hullfit/text/names.hpp>

#include "internal/findings.hpp"

namespace hullfit::host {
namespace {

/// Up to here the exact polytope takes a few milliseconds, so it is always worked out.
constexpr std::size_t most_quick_parameters = 20;
/// An end is too far out for `tight` past this share of the width, and this share of its own size.
/// Rounding alone can make up less.
constexpr double loose_share_of_width = 0.01;
constexpr double loose_share_of_end = 1e-9;
/// A conflict's scale is an ordinary floating-point result. Below this it is plainly under 1.
constexpr double fitting_scale = 1 - 1e-6;
/// Each takes a pass over the data, or a local search.
constexpr std::size_t most_proofs = 4;

bool reaches_beyond(Interval wide, Interval narrow) {
  const auto is_beyond = [&](double end, double inner) {
    const double width = narrow.is_bounded() ? narrow.width() : std::abs(inner);
    return end - inner > loose_share_of_width * width + loose_share_of_end * std::abs(inner);
  };
  return is_beyond(wide.upper, narrow.upper) || is_beyond(-wide.lower, -narrow.lower);
}

/// The first parameter for which `wide` reaches beyond `narrow`.
std::optional<std::size_t> where_wider(const Box& wide, const Box& narrow) {
  for (std::size_t j = 0; j < wide.size(); ++j) {
    if (reaches_beyond(wide[j], narrow[j])) return j;
  }
  return std::nullopt;
}

/// The widths of a point or a flat set may be all rounding.
bool can_be_too_wide(const Outcome& outcome) {
  return outcome.estimate.tight &&
         (outcome.shape == Shape::solid || outcome.shape == Shape::unbounded);
}

void withdraw_tight(Outcome& outcome) {
  outcome.estimate.tight = false;
  outcome.gap.reset();
  outcome.attained.reset();
}

class Auditor {
 public:
  Auditor(Run& run, const Context& context, const Guard& guard)
      : run_(run), problem_(run.dataset.problem()), context_(context), guard_(guard) {
    for (Outcome& outcome : run.outcomes) {
      if (outcome.meaning() == Meaning::constant && outcome.status != Status::failed)
        outcomes_.push_back(&outcome);
    }
  }

  void run() {
    if (outcomes_.empty()) return;
    gather_points();
    if (is_quick() || is_unsettled() || has_dispute()) consult();
    for (Outcome* outcome : outcomes_) {
      if (inherits_fault(*outcome)) continue;
      outcome->has_set() ? check_set(*outcome) : check_empty(*outcome);
    }
    std::erase_if(outcomes_, [](const Outcome* each) {
      return each->is_wrong || each->status == Status::failed;
    });
    settle_conflict();
    for (Outcome* outcome : outcomes_) check_tight(*outcome);
  }

 private:
  bool rests_on_these_data(const Outcome& outcome) const {
    return saved_prior_of(outcome, run_) == nullptr;
  }

  /// Whether some value of it fits, up to rounding or by the method's own proof.
  bool shows_a_fit(const Outcome& outcome) const {
    return outcome.has_set() && ((outcome.estimate.tight && outcome.estimate.certified) ||
                                 (!outcome.point.empty() && !problem_.energy_bound() &&
                                  outcome.point_misses <= problem_.outlier_count()));
  }

  bool proves_conflict(const Outcome& outcome) const {
    return outcome.status == Status::empty && outcome.estimate.certified &&
           rests_on_these_data(outcome);
  }

  template <typename Test>
  const Outcome* first_that(const Test& test) const {
    const auto found =
        std::ranges::find_if(outcomes_, [&](const Outcome* each) { return test(*each); });
    return found == outcomes_.end() ? nullptr : *found;
  }

  const Outcome* fitting() const {
    return first_that([&](const Outcome& each) { return shows_a_fit(each); });
  }

  bool is_quick() const {
    return analysis::is_polytope(problem_) && is_small(problem_) &&
           problem_.parameter_count() <= most_quick_parameters;
  }

  /// Whether the methods leave it open if anything fits. A proved conflict with a finite scale
  /// above 1 is taken at its word, as that took the same solvers that a second opinion would.
  bool is_unsettled() const {
    const auto is_empty = [](const Outcome& each) { return each.status == Status::empty; };
    if (fitting() != nullptr) return first_that(is_empty) != nullptr;
    return first_that([&](const Outcome& each) {
             return proves_conflict(each) && each.estimate.conflict->scale > 1 &&
                    each.estimate.conflict->scale < infinity;
           }) == nullptr;
  }

  /// A set on no more data whose intervals lie well inside an outcome's.
  const Outcome* narrower_than(const Outcome& outcome) const {
    return first_that([&](const Outcome& each) {
      return each.has_set() && rests_on_these_data(each) &&
             where_wider(outcome.bounds, each.bounds);
    });
  }

  bool has_dispute() const {
    return first_that([&](const Outcome& each) {
             return can_be_too_wide(each) && narrower_than(each) != nullptr;
           }) != nullptr;
  }

  void gather_points() {
    for (const Outcome* outcome : outcomes_) {
      if (!outcome->point.empty() && outcome->point_misses <= problem_.outlier_count())
        points_.push_back(outcome->point);
    }
    if (!points_.empty()) inner_ = points_.front();
    for (const Outcome* outcome : outcomes_) {
      if (outcome->attained)
        std::ranges::copy(outcome->attained->points, std::back_inserter(points_));
    }
  }

  void consult() {
    context_.progress("checking the answers", 0);
    // If the host's own solvers fail, the answers merely go unchecked.
    attempt({}, {}, [&] { opinion_ = analysis::second_opinion(problem_, points_, context_); });
    if (!opinion_.points.empty()) inner_ = opinion_.points.front();
    points_.insert(points_.begin(), opinion_.points.begin(), opinion_.points.end());
    if (const auto& fit = run_.dataset.least_squares; fit && problem_.energy_bound()) {
      points_.push_back(fit->estimate);
      if (inner_.empty()) inner_ = fit->estimate;
    }
  }

  /// It asks the set, since the intervals end at the prior as typed, and the problem's lies a hair
  /// beyond. Where a set's rows were scored, a few more points add little.
  static bool leaves_out(const Outcome& outcome, const Vector& point) {
    if (!outcome.has_set()) return true;
    const Set& set = *outcome.estimate.set;
    return !std::ranges::equal(set.bounds(), point, &Interval::contains) ||
           (outcome.training && !set.contains(point));
  }

  /// A point that is proved feasible, in words; empty if the outcome is not seen to leave one out.
  std::string point_left_out(const Outcome& outcome) const {
    const SavedEstimate* saved = saved_prior_of(outcome, run_);
    const auto is_lost = [&](const Vector& point) {
      return leaves_out(outcome, point) && (saved == nullptr || saved->set->contains(point));
    };
    std::vector<std::string> values;
    attempt(guard_, "check " + outcome.step.name, [&] {
      std::size_t proofs = 0;
      for (const Vector& each : points_) {
        const Vector point = analysis::nudged(each, inner_);
        if (!is_lost(point)) continue;
        const Matrix proved = analysis::proved_near(problem_, point, context_);
        if (const auto lost = std::ranges::find_if(proved, is_lost); lost != proved.end()) {
          for (std::size_t j = 0; j < lost->size(); ++j)
            values.push_back(fmt::format("{} = {}", problem_.parameter_names()[j], (*lost)[j]));
        }
        if (!values.empty() || ++proofs == most_proofs) return;
      }
    });
    return fmt::format("{}", fmt::join(values, ", "));
  }

  static void fail(Outcome& outcome, std::string message) {
    outcome = {.step = outcome.step, .message = std::move(message)};
  }

  void mark_wrong(Outcome& outcome, const std::string& reason) {
    outcome.is_wrong = true;
    outcome.estimate.certified = false;
    withdraw_tight(outcome);
    warn(outcome, reason);
  }

  void warn(const Outcome& outcome, const std::string& sentence) {
    run_.warnings.push_back(outcome.step.name + ": " + sentence);
  }

  bool inherits_fault(Outcome& outcome) {
    if (!outcome.step.prior_step) return false;
    const Outcome& prior = run_.outcomes[*outcome.step.prior_step];
    if (!prior.is_wrong && prior.status != Status::failed) return false;
    const std::string reason = fmt::format("its prior '{}' is wrong", prior.step.name);
    outcome.has_set() ? mark_wrong(outcome, reason + ", so this set may be too.")
                      : fail(outcome, reason);
    return true;
  }

  void check_set(Outcome& outcome) {
    if (const std::string point = point_left_out(outcome); !point.empty()) {
      mark_wrong(outcome, fmt::format("{} is wrong: its set leaves out {}, which fits the data.",
                                      outcome.step.plugin.describe(), point));
    }
  }

  void check_empty(Outcome& outcome) {
    const double scale = outcome.estimate.conflict->scale;
    std::vector<std::string> proofs;
    if (const std::string point = point_left_out(outcome); !point.empty())
      proofs.push_back(point + " fits the data");
    // The scale is of the rows' bounds, which need not be what emptied the set.
    const bool may_be_right =
        opinion_.conflict || problem_.energy_bound() || !rests_on_these_data(outcome);
    if (scale < fitting_scale && !may_be_right) {
      proofs.push_back(
          fmt::format("by its own figure all rows fit with bounds {:.6g} times as wide", scale));
    }
    if (!proofs.empty()) {
      fail(outcome, fmt::format("{} is wrong: it called the set empty, but {}. The fault is the "
                                "plugin's, not the data's",
                                outcome.step.plugin.describe(), fmt::join(proofs, ", and ")));
    } else if (scale < fitting_scale) {
      outcome.estimate.conflict = opinion_.conflict.value_or(Conflict());
    }
  }

  void settle_conflict() {
    const Outcome* proof = first_that([&](const Outcome& each) { return proves_conflict(each); });
    const Outcome* fit = fitting();
    run_.conflict = opinion_.conflict;
    if (!run_.conflict && proof != nullptr && fit == nullptr)
      run_.conflict = proof->estimate.conflict;
    std::vector<std::string> names;
    for (Outcome* outcome : outcomes_) {
      if (run_.conflict && outcome->has_set()) {
        withdraw_tight(*outcome);
        names.push_back(outcome->step.name);
      } else if (!run_.conflict && fit != nullptr && !outcome->has_set() &&
                 rests_on_these_data(*outcome)) {
        warn(*outcome, fmt::format("it calls the set empty, but '{}' has a value that fits up to "
                                   "rounding. One of the two is wrong.",
                                   fit->step.name));
      }
    }
    if (names.empty()) return;
    run_.warnings.push_back(fmt::format(
        "No parameter value fits the data, so the set{} of {} guarantee{} nothing.",
        names.size() > 1 ? "s" : "", text::list_names(names), names.size() > 1 ? "" : "s"));
  }

  void check_tight(Outcome& outcome) {
    if (!can_be_too_wide(outcome)) return;
    const auto name = [&](std::size_t j) { return problem_.parameter_names()[j]; };
    const auto loose =
        opinion_.bounds.empty() ? std::nullopt : where_wider(outcome.bounds, opinion_.bounds);
    if (loose) {
      warn(outcome, fmt::format("{} is wrong to call its intervals exact: that of {} is wider than "
                                "the data allow. They count as outer bounds.",
                                outcome.step.plugin.describe(), name(*loose)));
    } else if (const Outcome* other = narrower_than(outcome)) {
      warn(outcome,
           fmt::format("it calls its intervals exact, but '{}' gives a narrower one for "
                       "{}. One of the two is wrong, so they count as outer bounds.",
                       other->step.name, name(*where_wider(outcome.bounds, other->bounds))));
    } else {
      return;
    }
    withdraw_tight(outcome);
  }

  Run& run_;
  const Problem& problem_;
  const Context& context_;
  const Guard& guard_;
  /// The constant ones that have not been faulted.
  std::vector<Outcome*> outcomes_;
  /// Points that may be feasible, and one that may lie well inside.
  Matrix points_;
  Vector inner_;
  /// Has nothing until it is consulted.
  analysis::SecondOpinion opinion_;
};

}  // namespace

void audit(Run& run, const Context& context, const Guard& guard) {
  Auditor(run, context, guard).run();
}

const SavedEstimate* saved_prior_of(const Outcome& outcome, const Run& run) {
  const Step& step = outcome.step;
  if (step.prior_step) return saved_prior_of(run.outcomes[*step.prior_step], run);
  return step.saved_prior ? &*step.saved_prior : nullptr;
}

}  // namespace hullfit::host
