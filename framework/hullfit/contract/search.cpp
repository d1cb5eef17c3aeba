// Looks for a breach over options and problems, and shrinks it.
#include <hullfit/contract/checks.hpp>
#include <numeric>

namespace hullfit::contract {
namespace {

constexpr std::size_t most_option_sets = 48;

/// Each holds only what differs from the defaults.
std::vector<Value> option_sets(const Declaration& declaration) {
  std::vector<Value> sets(1);
  for (const Option& option : declaration.options) {
    Value::List values(option.choices.begin(), option.choices.end());
    if (option.default_value.is_flag()) values.emplace_back(!option.default_value.flag());
    const std::size_t earlier = sets.size();
    for (const Value& value : values) {
      if (value == option.default_value) continue;
      for (std::size_t i = 0; i < earlier && (i == 0 || sets.size() < most_option_sets); ++i) {
        sets.push_back(Value(sets[i]).set(option.name, value));
      }
    }
  }
  return sets;
}

/// What is feasible stays so when rows go.
void shrink(const SetEstimator& estimator, const Options& options, Case& test, Breach& breach) {
  // A pipeline cannot leave single rows out of an output-error model's record.
  if (test.problem.output_error()) return;
  for (std::size_t dropped = test.problem.sample_count();
       dropped-- > 0 && test.expect != Expect::empty;) {
    std::vector<std::size_t> kept(test.problem.sample_count());
    if (kept.size() <= test.problem.outlier_count() + 1) return;
    std::iota(kept.begin(), kept.end(), 0);
    std::erase(kept, dropped);
    Case smaller{test.problem.select(kept), test.expect, test.feasible};
    if (estimator.refusal(smaller.problem, options)) continue;
    const std::optional<Breach> found = find_breach(estimator, options, smaller);
    if (!found || found->clause != breach.clause) continue;
    test = std::move(smaller);
    breach = *found;
  }
}

}  // namespace

Verdict check_contract(const SetEstimator& estimator, const Context& context) {
  const Declaration& declaration = estimator.declaration();
  std::vector<Case> cases = cases_for(declaration);
  const std::vector<Value> sets = option_sets(declaration);
  Verdict verdict;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    context.progress("checking the contract",
                     static_cast<double>(i) / static_cast<double>(cases.size()));
    for (const Value& given : sets) {
      const Options options(declaration.options, given);
      if (estimator.refusal(cases[i].problem, options)) {
        ++verdict.refusals;
        continue;
      }
      ++verdict.runs;
      verdict.breach = find_breach(estimator, options, cases[i]);
      if (!verdict.breach) continue;
      shrink(estimator, options, cases[i], *verdict.breach);
      verdict.counter_example = to_pipeline(cases[i].problem, declaration.name, given);
      return verdict;
    }
  }
  return verdict;
}

}  // namespace hullfit::contract
