#include "output_error_cases.hpp"

#include <fmt/core.h>

namespace hullfit::contract {
namespace {

constexpr double noise_bound = 0.25;
constexpr std::size_t sample_count = 40;

/// The noise-free output is drawn, and the input made to give it. So every number is exact, and an
/// unstable plant stays bounded.
Case case_of(const Vector& f, Expect expect, std::mt19937& random) {
  const std::size_t order = f.size();
  Vector outputs;
  Vector readings;
  for (std::size_t k = 0; k < order + sample_count; ++k) {
    outputs.push_back(static_cast<double>(random() % 65) / 4 - 8);
    readings.push_back(outputs.back() + noise_bound * (static_cast<double>(random() % 9) / 4 - 1));
  }
  if (expect == Expect::empty) readings[sample_count / 2] += 64;
  std::vector<std::string> names;
  std::vector<Column> regressors;
  Vector inputs(outputs.end() - sample_count, outputs.end());
  for (std::size_t lag = 1; lag <= order; ++lag) {
    Vector past;
    for (std::size_t k = 0; k < sample_count; ++k) {
      past.push_back(-readings[k + order - lag]);
      inputs[k] += f[lag - 1] * outputs[k + order - lag];
    }
    names.push_back(fmt::format("f{}", lag));
    regressors.emplace_back(std::move(past));
  }
  names.emplace_back("b1");
  regressors.emplace_back(std::move(inputs));
  Case made{Problem(names, regressors, Vector(readings.end() - sample_count, readings.end())),
            expect};
  made.problem.set_noise_bound(noise_bound)
      .set_output_error(OutputError{{order, Column::constant(noise_bound, sample_count)}});
  if (expect != Expect::empty) made.feasible.emplace_back(f).push_back(1);
  return made;
}

}  // namespace

std::vector<Case> output_error_cases() {
  std::mt19937 random(1);
  std::vector<Case> cases;
  for (const Vector& f : Matrix{{-0.75}, {-1}, {1.5}, {-1.5, 0.75}, {-2.5, 1}}) {
    for (const Expect expect : {Expect::regular, Expect::empty})
      cases.push_back(case_of(f, expect, random));
  }
  return cases;
}

Value output_error_pipeline(const Problem& problem) {
  const std::size_t order = problem.output_error()->order();
  Vector inputs(order);
  Vector readings;
  for (std::size_t i = order; i-- > 0;) readings.push_back(-problem.regressors()[i][0]);
  for (std::size_t k = 0; k < problem.sample_count(); ++k) {
    inputs.push_back(problem.regressors()[order][k]);
    readings.push_back(problem.outputs()[k]);
  }
  const Value orders =
      Value::Map{{"output", "y"}, {"input", "u"}, {"nf", order}, {"nb", 1}, {"nk", 0}};
  return Value::Map{{"data", Value().set("values", Value::Map{{"u", inputs}, {"y", readings}})},
                    {"model", Value().set("oe", orders)},
                    {"noise", Value().set("bound", noise_bound)}};
}

}  // namespace hullfit::contract
