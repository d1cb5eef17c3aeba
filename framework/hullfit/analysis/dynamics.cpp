#include <hullfit/analysis/dynamics.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <random>

#include "dynamic/characteristic.hpp"
#include "dynamic/cover.hpp"
#include "dynamic/gain.hpp"
#include "dynamic/stability.hpp"

namespace hullfit::analysis {
namespace {

/// In about nanoseconds.
constexpr double sampling_effort = 2e8;

std::vector<Characteristic> factors_of(const model::Model& model) {
  const std::optional<Recursion> recursion = Recursion::of(model);
  const auto system = recursion ? LinearSystem::of(model, *recursion) : std::nullopt;
  return (system ? characteristics_of(*system) : std::nullopt)
      .value_or(std::vector<Characteristic>());
}

void add_poles(Poles& poles, const std::vector<Characteristic>& factors, VectorView point) {
  for (const Characteristic& factor : factors) {
    const Poles own = poles_of(factor, point);
    poles.insert(poles.end(), own.begin(), own.end());
  }
}

}  // namespace

std::string_view name_of(Stability stability) {
  constexpr std::array names{"stable", "unstable", "mixed", "undecided"};
  return names.at(static_cast<std::size_t>(stability));
}

std::optional<Dynamics> dynamics_of(const model::Model& model, const ModelSet& models,
                                    const DynamicsOptions& options, const Context& context) {
  const StandardArithmetic standard;
  if (model.longest_lag() + model.longest_lead() == 0) return std::nullopt;
  const std::optional<Recursion> recursion = Recursion::of(model);
  if (!recursion || !recursion->has_lagged_outputs()) return std::nullopt;
  const std::optional<LinearSystem> system = LinearSystem::of(model, *recursion);
  if (!system) return Dynamics{};
  Dynamics dynamics{judge_stability(*system, models, options, context)};
  for (std::size_t output = 0; output < system->size(); ++output) {
    const LinearSystem own = system->behind(output);
    for (std::size_t input = 0; input < own.inputs.size(); ++input) {
      Gain& gain = dynamics.gains.emplace_back(
          gain_of(own.driven_by(input), models, options.may_split, context));
      gain.output = recursion->outputs()[output].name;
      gain.input = own.inputs[input];
    }
  }
  return dynamics;
}

Stability stability_of(const model::Model& model, const ModelSet& models, const Context& context) {
  const StandardArithmetic standard;
  const std::optional<LinearSystem> system = LinearSystem::of(model, Recursion(model));
  return system ? judge_stability(*system, models, {}, context) : Stability::undecided;
}

Poles poles_at(const model::Model& model, VectorView point) {
  const StandardArithmetic standard;
  Poles poles;
  add_poles(poles, factors_of(model), point);
  return poles;
}

// Corners in random directions, and points between them.
Poles sample_poles(const model::Model& model, const ModelSet& models, std::size_t count,
                   const Context& context) {
  const StandardArithmetic standard;
  const std::vector<Characteristic> factors = factors_of(model);
  Poles poles;
  if (factors.empty()) return poles;
  Cover cover(models, true, context);
  std::vector<Cell> cells = cover.cells();
  std::mt19937 generator(1);
  const auto uniform = [&] { return static_cast<double>(generator()) / std::mt19937::max(); };
  Matrix members = models.attained;
  members.resize(std::min(members.size(), count / 4));
  for (std::size_t i = members.size(); i < count && cover.work() < sampling_effort; ++i) {
    Cell& cell = cells[i % cells.size()];
    Spot spot{Vector(cell.box.size())};
    Vector& point = spot.point;
    if (i < count / 3 || members.empty()) {
      for (std::size_t j = 0; j < point.size(); ++j) {
        if (std::isnormal(cell.box[j].width())) point[j] = (uniform() - 0.5) / cell.box[j].width();
      }
      spot = Probe(cover, cell).maximize(point).spot;
    } else {
      const double share = uniform();
      solve::add_scaled(point, share, members[generator() % members.size()]);
      solve::add_scaled(point, 1 - share,
                        members[generator() % std::min(members.size(), count / 3 + 1)]);
    }
    if (Vector member = cover.member_near(spot, cell); !member.empty())
      members.push_back(std::move(member));
  }
  for (const Vector& member : members) add_poles(poles, factors, member);
  return poles;
}

}  // namespace hullfit::analysis
