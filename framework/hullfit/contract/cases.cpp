#include <fmt/core.h>

#include <hullfit/contract/cases.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/region.hpp>

#include "output_error_cases.hpp"

namespace hullfit::contract {
namespace {

/// Powers of two, so that the generated problems are exact in doubles.
constexpr double noise_bound = 0.25;
constexpr double regressor_bound = 0.0625;
/// A step this long shows whether an unbounded set was cut off at some large number.
constexpr double far_away = 1e9;

struct Recipe {
  Meaning meaning = Meaning::constant;
  std::vector<Assumption> stated;
  std::size_t parameters = 1;
  std::size_t samples = 1;
  Expect expect = Expect::regular;

  bool states(Assumption assumption) const {
    return std::count(stated.begin(), stated.end(), assumption) > 0;
  }
};

class Generator {
 public:
  Case make(const Recipe& recipe) {
    const std::size_t n = recipe.parameters;
    const std::size_t m = recipe.states(Assumption::several_outputs) ? 2 : 1;
    Vector truth(n);
    for (double& entry : truth) entry = grid(4, 8);
    Matrix columns(n);
    Vector outputs;
    double energy = 0;
    Vector moved = truth;
    const bool noisy = recipe.stated != std::vector{Assumption::regressor_bounds};
    for (std::size_t row = 0; row < recipe.samples * m; ++row) {
      // Errors at their bound put the truth on the set's edge, where an unsound set loses it.
      const double error = !noisy           ? 0
                           : row % 3 == 2   ? grid(noise_bound, 4)
                           : grid(1, 1) < 0 ? -noise_bound
                                            : noise_bound;
      energy += error * error;
      outputs.push_back(error);
      for (std::size_t j = 0; j < n; ++j) {
        const bool repeats = recipe.expect == Expect::unbounded && j + 1 == n;
        columns[j].push_back(!repeats ? grid(2, 8) + (row == j ? 5 : 0)
                             : j == 0 ? 0
                                      : columns[0][row]);
        if (recipe.meaning == Meaning::varying && row % m == 0) moved[j] = truth[j] + grid(0.5, 4);
        const double slip =
            recipe.states(Assumption::regressor_bounds) ? grid(regressor_bound, 1) : 0;
        outputs.back() += (columns[j][row] + slip) * moved[j];
      }
    }
    if (recipe.states(Assumption::outliers)) outputs.front() += 8;
    if (recipe.expect == Expect::empty) contradict(columns, outputs, m);

    std::vector<std::string> names;
    for (std::size_t j = 1; j <= n; ++j) names.push_back(fmt::format("p{}", j));
    Case made{Problem(names, {columns.begin(), columns.end()}, outputs, m), recipe.expect};
    state_assumptions(made.problem, recipe, truth, std::ceil(64 * std::sqrt(energy)) / 64);
    if (recipe.meaning == Meaning::constant && recipe.expect != Expect::empty)
      made.feasible = feasible_points(made, truth);
    return made;
  }

 private:
  /// One of 2·steps + 1 even steps from −reach to reach.
  double grid(double reach, unsigned steps) {
    return reach * (static_cast<double>(random_() % (2 * steps + 1)) - steps) / steps;
  }

  static void contradict(Matrix& columns, Vector& outputs, std::size_t m) {
    const std::size_t last = outputs.size() - m;
    for (Vector& column : columns) column[last] = column.front();
    outputs[last] = outputs.front() + 64;
  }

  static void state_assumptions(Problem& problem, const Recipe& recipe, const Vector& truth,
                                double energy) {
    if (recipe.states(Assumption::noise_bound)) problem.set_noise_bound(noise_bound);
    if (recipe.states(Assumption::energy_bound)) problem.set_energy_bound(energy);
    if (recipe.states(Assumption::outliers)) problem.set_outlier_count(1);
    if (recipe.states(Assumption::regressor_bounds)) {
      problem.set_regressor_bounds(
          {truth.size(), Column::constant(regressor_bound, problem.row_count())});
    }
    if (!recipe.states(Assumption::prior)) return;
    Box prior(truth.size());
    prior.front() = recipe.meaning == Meaning::varying ? Interval{-64, 64}
                                                       : Interval{truth[0] - 0.03125, truth[0] + 2};
    problem.set_prior(prior);
  }

  /// Walks from the truth towards the feasible set's extremes and in random directions.
  Matrix feasible_points(const Case& made, const Vector& truth) {
    const Problem& problem = made.problem;
    Matrix targets;
    if (problem.noise_bound() && problem.outlier_count() == 0 &&
        problem.regressor_bounds().empty()) {
      targets = solve::make_polytope(problem)->hull().points;
    }
    for (int i = 0; i < 24; ++i) {
      for (double& entry : targets.emplace_back(truth)) entry += grid(4, 1024);
    }
    for (const double far : {far_away, -far_away}) {
      Vector& target = targets.emplace_back(truth);
      target.back() += far;
      if (target.size() > 1) target.front() -= far;
    }
    Matrix points{truth};
    for (const Vector& target : targets) {
      const Vector start =
          target == targets.back() || points.size() % 2 == 0 ? truth : points.back();
      Vector reached = start;
      double share = 0;
      for (int halvings = 1; halvings < 24; ++halvings) {
        const double trial = share + std::ldexp(1.0, -halvings);
        Vector point = solve::scaled(start, 1 - trial);
        solve::add_scaled(point, trial, target);
        if (!is_feasible(problem, point)) continue;
        share = trial;
        reached = std::move(point);
      }
      if (share > 0) points.push_back(std::move(reached));
    }
    return points;
  }

  std::mt19937 random_{1};
};

/// Each kind of noise that it honours, alone and with each other assumption.
std::vector<std::vector<Assumption>> assumption_sets(const Declaration& declaration) {
  const auto honours = [&](Assumption each) {
    return std::count(declaration.honours.begin(), declaration.honours.end(), each) > 0;
  };
  std::vector<std::vector<Assumption>> bases;
  if (declaration.meaning == Meaning::varying) bases.emplace_back();
  if (honours(Assumption::noise_bound)) bases.push_back({Assumption::noise_bound});
  if (honours(Assumption::energy_bound)) bases.push_back({Assumption::energy_bound});
  if (bases.empty()) bases.push_back({Assumption::noise_bound});
  std::vector<std::vector<Assumption>> sets = bases;
  if (honours(Assumption::regressor_bounds)) sets.push_back({Assumption::regressor_bounds});
  for (const Assumption extra : {Assumption::regressor_bounds, Assumption::outliers,
                                 Assumption::several_outputs, Assumption::prior}) {
    for (std::size_t i = 0; i < bases.size() && honours(extra); ++i)
      sets.emplace_back(bases[i]).push_back(extra);
  }
  return sets;
}

}  // namespace

std::vector<Case> cases_for(const Declaration& declaration) {
  const std::vector<std::pair<std::size_t, std::size_t>> sizes{{1, 3}, {2, 2},  {2, 5}, {2, 12},
                                                               {3, 8}, {3, 30}, {4, 60}};
  Generator generator;
  std::vector<Case> cases;
  for (const auto& [parameters, samples] : sizes) {
    for (const std::vector<Assumption>& stated : assumption_sets(declaration)) {
      for (const Expect expect :
           {Expect::regular, Expect::regular, Expect::unbounded, Expect::empty}) {
        const Recipe recipe{declaration.meaning, stated, parameters, samples, expect};
        const bool can_be_empty = declaration.meaning == Meaning::constant &&
                                  samples > parameters && !recipe.states(Assumption::outliers) &&
                                  !recipe.states(Assumption::regressor_bounds);
        if (expect != Expect::empty || can_be_empty) cases.push_back(generator.make(recipe));
      }
    }
  }
  if (std::ranges::count(declaration.honours, Assumption::output_error) > 0)
    std::ranges::move(output_error_cases(), std::back_inserter(cases));
  return cases;
}

bool is_feasible(const Problem& problem, VectorView point) {
  const std::size_t m = problem.output_count();
  std::size_t broken = 0;
  solve::Wide energy = 0;
  for (std::size_t sample = 0; sample < problem.sample_count(); ++sample) {
    bool holds = true;
    for (std::size_t row = sample * m; row < (sample + 1) * m; ++row) {
      solve::Wide miss = std::abs(problem.outputs()[row] -
                                  solve::wide_dot(problem.regressor_row(row), point).value);
      for (std::size_t j = 0; j < problem.regressor_bounds().size(); ++j)
        miss -= problem.regressor_bounds()[j][row] * std::abs(point[j]);
      energy += miss > 0 ? miss * miss : 0;
      holds = holds && miss <= (problem.noise_bound() ? (*problem.noise_bound())[row]
                                                      : problem.energy_bound().value_or(0));
    }
    broken += holds ? 0 : 1;
  }
  for (std::size_t j = 0; j < point.size(); ++j) {
    if (!problem.prior()[j].contains(point[j])) return false;
  }
  return broken <= problem.outlier_count() &&
         std::sqrt(energy) <= problem.energy_bound().value_or(infinity);
}

namespace {

/// All but the estimator.
Value linear_pipeline(const Problem& problem) {
  const std::size_t m = problem.output_count();
  Value values;
  Value::List equations;
  const auto add_column = [&](const std::string& name, const Column& column, std::size_t output) {
    Vector numbers;
    for (std::size_t row = output; row < column.size(); row += m) numbers.push_back(column[row]);
    values.set(name, numbers);
    return name;
  };
  for (std::size_t i = 0; i < m; ++i) {
    const std::string suffix = m == 1 ? "" : fmt::format("_{}", i + 1);
    std::string right;
    for (std::size_t j = 0; j < problem.parameter_count(); ++j) {
      right +=
          fmt::format("{}p{}*{}", j == 0 ? "" : " + ", j + 1,
                      add_column(fmt::format("x{}{}", j + 1, suffix), problem.regressors()[j], i));
    }
    equations.emplace_back(
        fmt::format("{} = {}", add_column("y" + suffix, problem.outputs(), i), right));
  }
  Value noise;
  if (problem.noise_bound()) noise.set("bound", noise_bound);
  if (problem.energy_bound()) noise.set("energy", *problem.energy_bound());
  if (!problem.regressor_bounds().empty()) noise.set("regressors", regressor_bound);
  if (problem.outlier_count() > 0) noise.set("outliers", problem.outlier_count());
  Value pipeline = Value::Map{
      {"data", Value().set("values", values)},
      {"model", Value::Map{{"parameters", problem.parameter_names()}, {"equations", equations}}}};
  if (!noise.is_null()) pipeline.set("noise", noise);
  if (const Interval side = problem.prior().front(); side.is_bounded())
    pipeline.set("prior", Value().set("p1", Vector{side.lower, side.upper}));
  return pipeline;
}

}  // namespace

Value to_pipeline(const Problem& problem, const std::string& plugin, const Value& options) {
  Value pipeline =
      problem.output_error() ? output_error_pipeline(problem) : linear_pipeline(problem);
  Value estimator = Value().set("plugin", plugin);
  if (!options.is_null()) estimator.set("options", options);
  pipeline.set("estimators", Value::List(1, estimator));
  return pipeline;
}

}  // namespace hullfit::contract
