#include <fmt/core.h>

#include <hullfit/analysis/best_point.hpp>
#include <hullfit/analysis/recursion.hpp>
#include <hullfit/host/dynamics.hpp>
#include <hullfit/sdk/feasible_cells.hpp>

namespace hullfit::host {
namespace {

using analysis::Stability;

/// Up to this many parameters a set's facets are quick to find, however long the record.
constexpr std::size_t few_parameters = 12;

std::string note_on(const analysis::Dynamics& dynamics) {
  const bool has_gains = !dynamics.gains.empty();
  switch (dynamics.stability) {
    case Stability::unstable:
      return fmt::format("No model of the set is stable{}.",
                         has_gains ? ", so no step settles at its gain" : "");
    case Stability::mixed:
      return fmt::format(
          "The set holds unstable models as well as stable ones, so an envelope of its response "
          "grows without limit{}. A longer record, a tighter bound or a prior may rule them out.",
          std::ranges::all_of(dynamics.gains,
                              [](const auto& gain) { return gain.range.is_bounded(); })
              ? ""
              : ", and a pole at 1 leaves the gain unbounded");
    default:
      return {};
  }
}

Interval parse_range(const Value& saved) {
  const Value::List& ends = saved.list();
  if (ends.size() != 2) throw InputError("a gain needs two ends");
  return {ends[0].is_null() ? -infinity : ends[0].number(),
          ends[1].is_null() ? infinity : ends[1].number()};
}

}  // namespace

analysis::ModelSet models_of(const Outcome& outcome) {
  return {*outcome.estimate.set,
          intersect(outcome.estimate.set->bounds(), outcome.problem->prior()),
          outcome.point.empty() ? outcome.estimate.center : outcome.point,
          outcome.attained ? outcome.attained->points : Matrix()};
}

void add_dynamics(Outcome& outcome, const Dataset& dataset, Extras extras, const Context& context) {
  // Parameters that vary can make a system run off though each of their values is stable.
  if (outcome.meaning() != Meaning::constant) return;
  const Problem& problem = *outcome.problem;
  const analysis::ModelSet models = models_of(outcome);
  const auto is_feasible = [&](VectorView point) {
    const auto is_it = [&](const Vector& known) { return std::ranges::equal(known, point); };
    if (std::ranges::any_of(models.attained, is_it)) return true;
    // Such a set holds only feasible points.
    if (models.set.extension(feasible_cells_extension) != nullptr) return true;
    if (problem.nonlinear() || problem.output_error()) return false;
    return problem.noise_bound() ? analysis::count_misses(problem, point) <= problem.outlier_count()
                                 : outcome.estimate.tight;
  };
  const bool may_split =
      extras.saved_sets || outcome.training || problem.parameter_count() <= few_parameters;
  outcome.dynamics =
      analysis::dynamics_of(dataset.model, models, {may_split, is_feasible}, context);
  if (!outcome.dynamics) return;
  if (std::string note = note_on(*outcome.dynamics); !note.empty())
    outcome.estimate.notes.push_back(std::move(note));
}

Value to_value(const analysis::Dynamics& dynamics, std::size_t output_count) {
  Value gains = Value::Map{};
  for (const analysis::Gain& gain : dynamics.gains) {
    const Vector range{gain.range.lower, gain.range.upper};
    if (output_count == 1) {
      gains.set(gain.input, range);
    } else {
      const Value* so_far = gains.find(gain.output);
      Value by_input = so_far != nullptr ? *so_far : Value(Value::Map{});
      gains.set(gain.output, by_input.set(gain.input, range));
    }
  }
  return Value::Map{{"stability", std::string(name_of(dynamics.stability))}, {"gain", gains}};
}

analysis::Dynamics parse_dynamics(const Value& saved, const model::Model& model) {
  const std::string output = analysis::Recursion(model).outputs().front().name;
  analysis::Dynamics dynamics;
  for (const Stability each : {Stability::stable, Stability::unstable, Stability::mixed}) {
    if (saved.at("stability").text() == name_of(each)) dynamics.stability = each;
  }
  for (const auto& [name, entry] : saved.at("gain").map()) {
    if (!entry.is_map()) {
      dynamics.gains.push_back({output, name, parse_range(entry), std::nan("")});
      continue;
    }
    for (const auto& [input, range] : entry.map())
      dynamics.gains.push_back({name, input, parse_range(range), std::nan("")});
  }
  return dynamics;
}

}  // namespace hullfit::host
