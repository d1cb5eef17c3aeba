// The clauses, in order, on one problem.
#include "examination.hpp"

#include <fmt/core.h>

#include <hullfit/host/json.hpp>
#include <hullfit/sdk/feasible_cells.hpp>
#include <hullfit/sdk/online.hpp>

#include "clauses.hpp"

namespace hullfit::contract {
namespace {

enum Clause : std::size_t {
  answers,
  holds,
  degenerate,
  consistent,
  polyhedron,
  certified,
  tight,
  outline,
  volume,
  extras,
  round_trip,
  repeats,
  online
};

/// On a hard problem, an answer that claims no proof may be off by this share of 1 + |value|.
constexpr double gross_error = 0.25;

Context on_two_threads(const Context& context) {
  return Context(2, {}, [context] {
    context.check_cancelled();
    return false;
  });
}

class Examination {
 public:
  Examination(const SetEstimator& estimator, const Options& options, const Case& test,
              const Context& context, bool is_thorough)
      : estimator_(estimator),
        options_(options),
        test_(test),
        context_(context),
        is_thorough_(is_thorough) {}

  Clause clause = answers;
  bool lacks_varying_set = false;

  void run() {
    estimate_ = estimator_.estimate(test_.problem(), options_, context_);
    if (estimator_.declaration().meaning == Meaning::varying) return run_on_varying();
    feasible_ = feasible_witnesses(test_);
    if (test_.reference().is_hard) return run_on_hard();
    if (estimate_.set) {
      check_claims(*estimate_.set);
      if (is_searched() && !is_thorough_) return;
      check_constant_set(*estimate_.set);
    } else {
      clause = feasible_.points.empty() ? degenerate : holds;
      check_conflict(*estimate_.conflict, test_);
    }
    check_other_routes();
  }

 private:
  bool is_searched() const { return estimate_.set->extension(feasible_cells_extension) != nullptr; }
  bool is_online() const { return estimator_.extension(online_extension) != nullptr; }

  /// Only what is claimed to be proved is a clause here.
  void run_on_hard() {
    clause = certified;
    if (is_online()) check_online_proofs(estimator_, options_, test_, context_);
    if (!estimate_.certified) clause = holds;
    if (!estimate_.set) return check_conflict({}, test_);
    feasible_.tolerance = gross_error;
    if (!estimate_.certified) return check_intervals(*estimate_.set, feasible_, test_);
    check_proved_bounds(estimate_.set->bounds(), test_.reference().known, test_.problem());
    check_listed_points(estimate_, test_);
    if (is_searched() && !is_thorough_) return;
    check_proved(*estimate_.set, estimate_.set->polyhedron(), test_);
    const std::shared_ptr<const Set> loaded = reloaded();
    after_loading([&] { check_loaded(*loaded); });
  }

  void run_on_varying() {
    clause = holds;
    lacks_varying_set = !estimate_.set;
    if (lacks_varying_set)
      throw Fault("a set, since the parameters that made the data stay in a small box",
                  "a conflict");
    check_explains_rows(*estimate_.set, test_);
    check_descriptions(*estimate_.set);
    check_other_routes();
  }

  void check_claims(const Set& set) {
    clause = holds;
    check_intervals(set, feasible_, test_);
    check_contains(set, test_, false);
    clause = tight;
    if (estimate_.tight) check_tight(set, test_);
    clause = extras;
    check_listed_points(estimate_, test_);
    clause = certified;
    if (estimate_.certified)
      check_proved_bounds(set.bounds(), test_.reference().known, test_.problem());
  }

  void check_constant_set(const Set& set) {
    clause = holds;
    check_support(set, feasible_, test_);
    clause = degenerate;
    check_rays(set, {}, test_);
    const Polyhedron sides = check_descriptions(set);
    clause = certified;
    if (estimate_.certified) check_proved(set, sides, test_);
    clause = extras;
    check_cells(set, feasible_);
    check_explains_new_samples(set, test_);
  }

  Polyhedron check_descriptions(const Set& set) {
    clause = consistent;
    Matrix starts;
    if (is_bounded(set.bounds())) starts.push_back(estimate_.center);
    if (!feasible_.points.empty()) starts.push_back(feasible_.points.front());
    const auto [members, others] = probe_membership(set, starts);
    check_support(set, members, test_);
    clause = polyhedron;
    Polyhedron sides = set.polyhedron();
    check_halfspaces(sides, feasible_);
    check_halfspaces(sides, members);
    if (!feasible_.points.empty()) check_rays(set, sides, test_);
    check_exactness(sides, others);
    clause = outline;
    check_outline(set, feasible_.points.empty() ? members : feasible_);
    clause = volume;
    check_volume(set, sides);
    return sides;
  }

  void check_other_routes() {
    clause = repeats;
    const Estimate again = estimator_.estimate(test_.problem(), options_, on_two_threads(context_));
    check_repeats(again);
    clause = round_trip;
    // A searched set's support sharpens with each query, so a fresh one meets the loaded one.
    if (estimate_.set) check_round_trip(is_searched() ? *again.set : *estimate_.set);
    if (!is_online()) return;
    clause = online;
    check_online_fit(estimator_, options_, test_, context_);
    clause = certified;
    check_online_proofs(estimator_, options_, test_, context_);
  }

  void check_repeats(const Estimate& again) const {
    const auto summary = [](const Estimate& estimate) {
      std::string text = estimate.set ? "the intervals" : "a conflict";
      for (const Interval side : estimate.set ? estimate.set->bounds() : Box())
        text += " " + show(side);
      return text;
    };
    if (summary(again) != summary(estimate_))
      throw Fault(summary(estimate_) + ", as before", summary(again) + ", with two threads");
  }

  std::shared_ptr<const Set> reloaded() {
    saved_ = host::parse_json(host::to_json(estimate_.set->save()), "the saved set");
    return estimator_.load_set(saved_);
  }

  static void after_loading(const std::function<void()>& check) {
    try {
      check();
    } catch (const Fault& fault) {
      throw Fault(fault.expected(), fmt::format("after saving and loading, {}", fault.what()));
    }
  }

  void check_loaded(const Set& loaded) const {
    if (feasible_.points.empty()) return;
    // A searched set's polyhedron comes from its cells alone, and is slow.
    const Polyhedron sides = is_searched() ? Polyhedron() : loaded.polyhedron();
    if (estimate_.certified) return check_proved(loaded, sides, test_);
    check_contains(loaded, test_, false);
    check_halfspaces(sides, feasible_);
  }

  void check_round_trip(const Set& original) {
    const std::shared_ptr<const Set> loaded = reloaded();
    const bool whole = saved_.find("complete") == nullptr || saved_.at("complete") != Value(false);
    after_loading([&] {
      if (loaded->estimated_noise() != original.estimated_noise()) {
        throw Fault("the estimated noise " + show(original.estimated_noise()),
                    "it is " + show(loaded->estimated_noise()));
      }
      for (const Vector& direction : test_.reference().directions) {
        const double before = original.support(direction);
        const double after = loaded->support(direction);
        if (before == after || (!whole && after > before) ||
            (before < infinity &&
             std::abs(after - before) <= rounding_tolerance * (1 + std::abs(before))))
          continue;
        throw Fault(fmt::format("a support of {} along {}, as before", before, show(direction)),
                    fmt::format("it is {}", after));
      }
      check_loaded(*loaded);
    });
  }

  const SetEstimator& estimator_;
  const Options& options_;
  const Case& test_;
  const Context& context_;
  bool is_thorough_;
  Estimate estimate_;
  /// None for varying parameters.
  Witnesses feasible_;
  Value saved_;
};

}  // namespace

const std::vector<std::string>& clauses() {
  static const std::vector<std::string> all{
      "it answers, in due form",
      "the set holds all that fits the data",
      "empty and unbounded problems are handled",
      "support agrees with membership",
      "the polyhedron holds the set",
      "what is certified holds to the last bit, however the problem is scaled",
      "what is tight is the exact hull",
      "the outline covers the set",
      "the volume is that of the set",
      "its points, cells and explained samples are right",
      "the set survives saving and loading",
      "the answer repeats",
      "the online fit agrees with refitting, if there is one"};
  return all;
}

Breach failure_to_answer(const std::string& cause) {
  return {clauses()[answers], cause, "a set or a conflict, or else a refusal beforehand"};
}

std::optional<Finding> examine(const SetEstimator& estimator, const Options& options,
                               const Case& test, const Context& context, bool is_thorough) {
  Examination examination(estimator, options, test, context, is_thorough);
  std::optional<std::string> expected;
  const std::optional<std::string> got = host::attempt({}, {}, [&] {
    try {
      examination.run();
    } catch (const Fault& fault) {
      expected = fault.expected();
      throw;
    }
  });
  if (!got) return std::nullopt;
  if (examination.clause == answers)
    return Finding{Finding::Kind::no_answer, failure_to_answer(*got)};
  Finding::Kind kind = Finding::Kind::breach;
  if (examination.lacks_varying_set) kind = Finding::Kind::no_varying_set;
  if (test.reference().is_hard && (examination.clause != certified || !expected))
    kind = Finding::Kind::imprecise;
  return Finding{kind, {clauses()[examination.clause], *got, expected.value_or("no exception")}};
}

}  // namespace hullfit::contract
