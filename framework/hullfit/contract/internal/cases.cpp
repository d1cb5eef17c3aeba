#include "cases.hpp"

#include <hullfit/host/dataset.hpp>
#include <hullfit/host/guard.hpp>

#include "simulation.hpp"

namespace hullfit::contract {
namespace {

using Assumptions = std::vector<Assumption>;

/// With outliers or uncertain regressors, the exact set of a longer record takes too long.
constexpr std::size_t most_samples_of_union = 12;

/// Some assumptions, and the problems that state them: every `stride`-th of `layouts`.
struct Family {
  Assumptions stated;
  std::vector<Layout> layouts;
  std::size_t stride = 1;
};

const std::vector<Layout> linear_layouts{{2, 10},
                                         {3, 8, Trait::touching},
                                         {2, 5, Trait::dependent},
                                         {2, 5, Trait::empty},
                                         {1, 3},
                                         {3, 12},
                                         {2, 2},
                                         {2, 12, Trait::touching},
                                         {3, 2},
                                         {3, 8, Trait::empty},
                                         {1, 3, Trait::dependent},
                                         {2, 6},
                                         {3, 8, Trait::dependent},
                                         {1, 4, Trait::touching},
                                         {3, 3},
                                         {2, 2, Trait::touching},
                                         {3, 30},
                                         {4, 7},
                                         {4, 60, Trait::touching},
                                         {5, 140}};

const std::vector<Layout> searched_layouts{
    {2, 6}, {2, 8},  {2, 6, Trait::empty}, {2, 5}, {2, 12}, {2, 7}, {2, 9},
    {2, 6}, {2, 10}, {2, 5, Trait::empty}, {2, 4}, {2, 8}};

/// A margin that is absolute fails with large units. One that is relative fails where the terms
/// cancel: beside a far larger parameter, or between nearly equal regressors.
std::vector<Layout> hard_layouts() {
  using enum Trait;
  const std::vector<std::tuple<Trait, double, double>> kinds{
      {odd_units, 1e18, 1}, {collinear, 1e13, 1}, {one_far, 1e14, 1e16},  {odd_units, 1, 1e-14},
      {collinear, 1e10, 1}, {all_far, 1e11, 1},   {collinear, 1e12, 1e9}, {collinear, 1e7, 1},
      {odd_units, 1e-7, 1}, {one_far, 1e9, 1},    {collinear, 2e14, 1}};
  std::vector<Layout> layouts;
  for (const Layout size : {Layout{2, 2}, Layout{3, 6}, Layout{2, 5}, Layout{3, 3}}) {
    for (const auto& [trait, severity, unit] : kinds)
      layouts.push_back({size.parameters, size.samples, trait, severity, unit});
  }
  return layouts;
}

bool has(const Assumptions& list, Assumption assumption) {
  return std::ranges::count(list, assumption) > 0;
}

Assumptions with(Assumptions list, const Assumptions& more) {
  list.insert(list.end(), more.begin(), more.end());
  return list;
}

/// Each kind of model and of noise that it honours: alone, with each other assumption, with each
/// two, and with all.
std::vector<Family> families_for(const Declaration& declaration) {
  using enum Assumption;
  const auto honoured = [&](Assumptions list) {
    std::erase_if(list, [&](Assumption each) { return !has(declaration.honours, each); });
    return list;
  };
  std::vector<Family> families;
  const auto add = [&](const Assumptions& base, const Assumptions& wanted,
                       const std::vector<Layout>& layouts, std::size_t stride) {
    const Assumptions extras = honoured(wanted);
    families.push_back({base, layouts});
    for (std::size_t i = 0; i < extras.size(); ++i) {
      families.push_back({with(base, {extras[i]}), layouts, stride});
      for (std::size_t k = 0; k < i; ++k)
        families.push_back({with(base, {extras[k], extras[i]}), layouts, 5 * stride});
    }
    if (extras.size() > 2) families.push_back({with(base, extras), layouts, 5 * stride});
  };
  const bool is_constant = declaration.meaning == Meaning::constant;
  const Assumptions noises = honoured({noise_bound, energy_bound});
  std::vector<Assumptions> bases;
  if (!is_constant) bases.emplace_back();
  for (const Assumption noise : noises) bases.push_back({noise});
  if (bases.empty()) bases.push_back({noise_bound});
  for (const Assumptions& base : bases) {
    // It is not settled what an outlier may add to the energy.
    Assumptions extras{regressor_bounds, several_outputs, prior};
    if (!has(base, energy_bound)) extras.push_back(outliers);
    add(base, with(extras, {constraints}), linear_layouts, 1);
    if (is_constant) add(base, extras, hard_layouts(), 5);
  }
  if (noises.size() == 2) families.push_back({noises, linear_layouts, 5});
  if (has(declaration.honours, regressor_bounds))
    families.push_back({{regressor_bounds}, linear_layouts});
  if (is_constant && has(declaration.honours, nonlinear)) {
    add(with(bases.front(), {nonlinear}), {outliers, several_outputs, prior, constraints},
        searched_layouts, 3);
  }
  if (is_constant && has(declaration.honours, output_error))
    add({noise_bound, output_error}, {prior, constraints}, searched_layouts, 3);
  return families;
}

bool suits(const Recipe& recipe) {
  const bool is_union =
      has(recipe.stated, Assumption::outliers) || has(recipe.stated, Assumption::regressor_bounds);
  return (!is_union || recipe.layout.samples <= most_samples_of_union) &&
         (recipe.meaning == Meaning::constant || recipe.layout.trait != Trait::empty);
}

Problem problem_of(const host::Node& tree) {
  const host::Pipeline pipeline = host::parse_pipeline(tree);
  return host::build_dataset(pipeline, host::load_table(pipeline.data, {}), {}).problem();
}

/// A method that has to start from a finite box gets one.
Case case_of(const Recipe& recipe, const SetEstimator& estimator) {
  Simulation simulation = simulate(recipe);
  const auto is_refused = [&](const Case& test) {
    bool refused = false;
    host::attempt({}, {}, [&] {
      refused =
          estimator.refusal(test.problem(), Options(estimator.declaration().options)).has_value();
    });
    return refused;
  };
  Case plain(simulation.pipeline, simulation.truth);
  if (!is_refused(plain)) return plain;
  Case boxed(simulation.pipeline.set("prior", simulation.finite_prior), simulation.truth);
  return is_refused(boxed) ? plain : boxed;
}

}  // namespace

Case::Case(const host::Node& pipeline, Vector truth)
    : pipeline_(pipeline.to_value()), problem_(problem_of(pipeline)), truth_(std::move(truth)) {}

Case::Case(const Value& pipeline, Vector truth)
    : Case(host::Node::from_value(pipeline, host::make_origin("a simulated problem")),
           std::move(truth)) {}

const Reference& Case::reference() const {
  if (!reference_) reference_ = reference_for(problem_, truth_);
  return *reference_;
}

std::vector<Case> cases_for(const SetEstimator& estimator) {
  const std::vector<Family> families = families_for(estimator.declaration());
  std::size_t rounds = 0;
  for (const Family& family : families) rounds = std::max(rounds, family.layouts.size());
  std::vector<Case> cases;
  for (std::size_t round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < families.size(); ++i) {
      const auto& [stated, layouts, stride] = families[i];
      const std::size_t index = round * stride + i % stride;
      if (index >= layouts.size()) continue;
      const Recipe recipe{estimator.declaration().meaning, stated, layouts[index], index + i};
      if (suits(recipe)) cases.push_back(case_of(recipe, estimator));
    }
  }
  return cases;
}

}  // namespace hullfit::contract
