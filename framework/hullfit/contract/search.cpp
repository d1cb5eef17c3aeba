// Looks for a breach over options and problems, and shrinks it.
#include <fmt/core.h>

#include <bit>
#include <ctime>
#include <hullfit/analysis/stopwatch.hpp>
#include <hullfit/contract/checks.hpp>
#include <hullfit/host/json.hpp>
#include <hullfit/host/plan.hpp>
#include <set>

#include "internal/effects.hpp"
#include "internal/examination.hpp"
#include "internal/option_values.hpp"

namespace hullfit::contract {
namespace {

// Time decides only how much is tried.

/// For each stage: the defaults, the choices, the numbers, and shrinking a breach.
constexpr double stage_seconds = 20;
/// The choices share about so many runs, and each gets at least the second number.
constexpr std::size_t runs_for_choices = 200;
constexpr std::size_t runs_per_value = 12;
constexpr std::size_t runs_per_thorough_one = 11;
constexpr std::size_t most_shrinking_attempts = 60;
/// A prime above any count of cases. Steps of this length visit each, and mix kinds and sizes.
constexpr std::size_t case_stride = 7919;
/// A value of an option, or a smaller problem, is given up once it takes so many times the usual
/// processor time, and more than a blink.
constexpr double slow_factor = 3;
constexpr double blink_seconds = 0.2;

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

double deadline_for(double usual_seconds) {
  return processor_seconds() + std::max(blink_seconds, slow_factor * usual_seconds);
}

/// Silent, and also cancelled once the process has used this much time.
Context until(double deadline, const Context& context) {
  return Context(1, {}, [=] {
    context.check_cancelled();
    return deadline < infinity && processor_seconds() > deadline;
  });
}

std::string in_words(const Value& options) {
  std::string words;
  for (const auto& [name, value] : options.is_null() ? Value::Map() : options.map()) {
    words += fmt::format("{}{}: {}", words.empty() ? "" : ", ", name,
                         host::Node::from_value(value, {}).text);
  }
  return words.empty() ? "its defaults" : words;
}

Value without_key(const Value& map, const std::string& key) {
  Value::Map entries = map.map();
  std::erase_if(entries, [&](const auto& entry) { return entry.first == key; });
  return entries.empty() ? Value() : Value(entries);
}

std::size_t row_count_of(const Value& pipeline) {
  return pipeline.at("data").at("values").map().front().second.list().size();
}

Value without_rows(Value pipeline, std::size_t first, std::size_t end) {
  Value::Map columns = pipeline.at("data").at("values").map();
  for (auto& [name, column] : columns) {
    Value::List cells = column.list();
    cells.erase(cells.begin() + static_cast<std::ptrdiff_t>(first),
                cells.begin() + static_cast<std::ptrdiff_t>(end));
    column = cells;
  }
  return pipeline.set("data", Value().set("values", columns));
}

/// Of one clause, and in the same words up to the first number.
bool is_same_fault(const Finding& one, const Finding& other) {
  const auto opening = [](const Finding& finding) {
    const std::string& evidence = finding.breach.evidence;
    return finding.breach.clause + evidence.substr(0, evidence.find_first_of("-0123456789"));
  };
  return one.kind == other.kind && opening(one) == opening(other);
}

class Search {
 public:
  Search(const SetEstimator& estimator, const Context& context, const host::Guard& guard)
      : estimator_(estimator),
        declaration_(estimator.declaration()),
        context_(context),
        guard_(guard) {}

  Verdict try_all() {
    cases_ = cases_for(estimator_);
    choices_ = choice_sets(declaration_);
    verdict_.refusals = std::erase_if(cases_, [&](const Case& test) {
      return std::ranges::none_of(choices_,
                                  [&](const Value& given) { return accepts(test, given); });
    });
    if (cases_.empty()) return verdict_;
    try_defaults();
    try_choices();
    if (!verdict_.breach) warn_of_idle_assumptions();
    try_numbers();
    if (is_cut_short_ && !verdict_.breach)
      warn("It is slow, so only some problems and options were tried.");
    return verdict_;
  }

  Verdict try_one(const Case& test, const Value& options) {
    shrinks_ = false;
    run(test, options, infinity);
    return verdict_;
  }

 private:
  void warn(std::string sentence) { verdict_.warnings.push_back(std::move(sentence)); }

  void warn_once(const std::string& topic, std::string sentence) {
    if (warned_.insert(topic).second) warn(std::move(sentence));
  }

  /// Whether a stage that began with this stopwatch goes on.
  bool goes_on(const analysis::Stopwatch& stage, std::string_view name, std::size_t done,
               std::size_t total) {
    context_.progress(name, static_cast<double>(done) / static_cast<double>(total));
    const bool has_time = stage.seconds() < stage_seconds;
    is_cut_short_ = is_cut_short_ || !has_time;
    return has_time && !verdict_.breach;
  }

  bool accepts(const Case& test, const Value& given) const {
    bool refuses = false;
    host::attempt({}, {}, [&] {
      refuses =
          estimator_.refusal(test.problem(), Options(declaration_.options, given)).has_value();
    });
    return !refuses;
  }

  /// Nothing also if the deadline stops it.
  std::optional<Finding> find(const Case& test, const Value& given, double deadline,
                              bool is_thorough = true) const {
    try {
      return examine(estimator_, Options(declaration_.options, given), test,
                     until(deadline, context_), is_thorough);
    } catch (const Cancelled&) {
      context_.check_cancelled();
      if (processor_seconds() <= deadline) throw;
      return std::nullopt;
    }
  }

  /// `number` names the option whose number is not the default. False if it refuses the problem.
  bool run(const Case& test, const Value& given, double deadline, const std::string& number = {}) {
    // After a crash the guard fails this very run, in a new process.
    const std::string label = host::to_json(test.pipeline()) + in_words(given);
    if (const auto crash = host::attempt(guard_, label, [] {})) {
      ++verdict_.runs;
      report(test, given, failure_to_answer(*crash));
      return true;
    }
    if (!accepts(test, given)) {
      ++verdict_.refusals;
      return false;
    }
    const double start = processor_seconds();
    const std::optional<Finding> finding =
        find(test, given, deadline, verdict_.runs % runs_per_thorough_one == 0);
    if (!finding && processor_seconds() > deadline) return true;
    ++verdict_.runs;
    for (const Assumption each : stated_assumptions(test.problem())) tried_.insert(each);
    // A number may well limit a varying set to less than the data need.
    if (!finding || (finding->kind == Finding::Kind::no_varying_set && !number.empty()))
      return true;
    const auto& [kind, breach] = *finding;
    if (kind != Finding::Kind::breach && test.reference().is_hard) {
      warn_once({}, fmt::format("On a badly scaled or conditioned problem, with {}, it should "
                                "give {}, but: {}.",
                                in_words(given), breach.expected, breach.evidence));
    } else if (kind == Finding::Kind::no_answer && !number.empty()) {
      warn_once(number, fmt::format("With {} it fails on some problems: {}.", in_words(given),
                                    breach.evidence));
    } else if (shrinks_ && !host::attempt(guard_, label + ", shrinking", [] {})) {
      shrink(test, given, *finding, processor_seconds() - start);
    } else {
      report(test, given, breach);
    }
    return true;
  }

  void report(const Case& test, const Value& given, const Breach& breach) {
    Value entry = Value().set("plugin", declaration_.name);
    if (!given.is_null()) entry.set("options", given);
    verdict_.breach = breach;
    verdict_.counter_example = Value(test.pipeline()).set("estimators", Value::List(1, entry));
    if (!test.reference().is_whole && declaration_.meaning == Meaning::constant)
      verdict_.truth = test.truth();
  }

  /// Drops each option, row and assumption without which the same fault still shows.
  void shrink(Case test, Value given, Finding finding, double seconds) {
    const analysis::Stopwatch stage;
    std::size_t attempts = 0;
    const auto take = [&](const Value& pipeline, const Value& options) {
      if (++attempts > most_shrinking_attempts || stage.seconds() > stage_seconds) return;
      std::optional<Case> smaller;
      host::attempt({}, {}, [&] { smaller.emplace(pipeline, test.truth()); });
      if (!smaller || !accepts(*smaller, options)) return;
      const std::optional<Finding> found = find(*smaller, options, deadline_for(seconds));
      if (!found || !is_same_fault(*found, finding) ||
          (found->kind != Finding::Kind::breach && smaller->reference().is_hard))
        return;
      std::tie(test, given, finding) = std::tuple(std::move(*smaller), options, *found);
    };
    for (const auto& [name, value] : given.is_null() ? Value::Map() : given.map())
      take(test.pipeline(), without_key(given, name));
    for (std::size_t count = std::bit_floor(row_count_of(test.pipeline())); count > 0; count /= 2) {
      for (std::size_t end = row_count_of(test.pipeline()); end >= count; end -= count)
        take(without_rows(test.pipeline(), end - count, end), given);
    }
    for (const std::string key : {"constraints", "prior"}) {
      if (test.pipeline().find(key) != nullptr) take(without_key(test.pipeline(), key), given);
    }
    report(test, given, finding.breach);
  }

  void try_defaults() {
    const analysis::Stopwatch stage;
    const double start = processor_seconds();
    for (std::size_t i = 0; i < cases_.size() && goes_on(stage, "defaults", i, cases_.size()); ++i)
      run(cases_[i], {}, start + 2 * stage_seconds);
    seconds_per_run_ = (processor_seconds() - start) / static_cast<double>(verdict_.runs + 1);
  }

  void try_choices() {
    const analysis::Stopwatch stage;
    const std::size_t others = choices_.size() - 1;
    if (others == 0) return;
    const std::size_t each = std::clamp(runs_for_choices / others, runs_per_value * 2,
                                        std::max(cases_.size(), runs_per_value * 2));
    for (std::size_t round = 0; round < each; ++round) {
      for (std::size_t k = 1; k <= others; ++k) {
        if (!goes_on(stage, "choices", round, each)) return;
        run(cases_[(round * case_stride + k) % cases_.size()], choices_[k],
            processor_seconds() + stage_seconds);
      }
    }
  }

  /// False if the value is slow.
  bool try_number(const Option& option, double value, const analysis::Stopwatch& stage) {
    const std::size_t wanted = runs_per_value + 2 * choices_.size();
    const double deadline = deadline_for(seconds_per_run_ * static_cast<double>(wanted));
    for (std::size_t done = 0, offered = 0; done < wanted && offered < cases_.size(); ++offered) {
      if (!goes_on(stage, option.name, done, wanted)) return false;
      const Value given = Value(choices_[offered % choices_.size()]).set(option.name, value);
      done +=
          run(cases_[turn_++ * case_stride % cases_.size()], given, deadline, option.name) ? 1 : 0;
      if (processor_seconds() > deadline) return false;
    }
    return true;
  }

  /// The nearest values of all options come first.
  void try_numbers() {
    const analysis::Stopwatch stage;
    std::vector<std::pair<const Option*, Vector>> ladders;
    for (const Option& option : declaration_.options) {
      for (Vector& values : ladders_of(option)) ladders.emplace_back(&option, std::move(values));
    }
    for (std::size_t rung = 0; !ladders.empty(); ++rung) {
      std::erase_if(ladders, [&](const auto& ladder) {
        return rung >= ladder.second.size() ||
               !try_number(*ladder.first, ladder.second[rung], stage);
      });
    }
  }

  void warn_of_idle_assumptions() {
    for (const Assumption each : declaration_.honours) {
      if (!tried_.contains(each)) {
        if (!is_cut_short_)
          warn(fmt::format("It declares {}, but accepted no problem with that.", name_of(each)));
        continue;
      }
      std::optional<bool> matters;
      const auto crash = host::attempt(guard_, std::string(name_of(each)), [&] {
        matters = has_effect(estimator_, each, cases_, choices_, until(infinity, context_));
      });
      if (crash) warn(fmt::format("With a change to {}, {}.", name_of(each), *crash));
      if (matters == false)
        warn(fmt::format("It declares {}, but changing that changed no answer.", name_of(each)));
    }
  }

  const SetEstimator& estimator_;
  const Declaration& declaration_;
  const Context& context_;
  const host::Guard& guard_;
  std::vector<Case> cases_;
  std::vector<Value> choices_;
  Verdict verdict_;
  std::set<Assumption> tried_;
  std::set<std::string> warned_;
  std::size_t turn_ = 0;
  double seconds_per_run_ = 0;
  bool is_cut_short_ = false;
  bool shrinks_ = true;
};

}  // namespace

Verdict check_contract(const SetEstimator& estimator, const Context& context,
                       const host::Guard& guard) {
  return Search(estimator, context, guard).try_all();
}

Verdict check_problem(const SetEstimator& estimator, const host::Node& pipeline,
                      const Vector& truth, const Context& context, const host::Guard& guard) {
  const Declaration& declaration = estimator.declaration();
  const Case test(pipeline, truth);
  const Problem& problem = test.problem();
  if (problem.parameter_count() > most_parameters || problem.row_count() > most_rows) {
    pipeline.fail(fmt::format("a problem to check may have at most {} parameters and {} rows",
                              most_parameters, most_rows));
  }
  if (!truth.empty() && truth.size() != problem.parameter_count()) {
    pipeline.fail(fmt::format("the model has {} parameters, but the truth has {}",
                              problem.parameter_count(), truth.size()));
  }
  Value given;
  for (const host::EstimatorSpec& spec : host::parse_pipeline(pipeline).estimators) {
    if (spec.plugin.text != declaration.name) continue;
    if (spec.prior) pipeline.fail("a problem to check cannot have another estimate as its prior");
    given = host::parse_options(spec.options, declaration).values();
    break;
  }
  if (const auto reason = estimator.refusal(problem, Options(declaration.options, given)))
    pipeline.fail(fmt::format("{} refuses the problem: {}", declaration.name, *reason));
  Verdict verdict = Search(estimator, context, guard).try_one(test, given);
  verdict.counter_example = {};
  if (declaration.meaning == Meaning::constant && !test.reference().is_whole &&
      test.reference().points.empty()) {
    verdict.warnings.emplace_back(
        "No point is known to fit, so a set that is too small would pass. Give a truth that fits.");
  }
  return verdict;
}

}  // namespace hullfit::contract
