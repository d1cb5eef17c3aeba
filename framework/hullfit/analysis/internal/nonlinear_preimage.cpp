#include "nonlinear_preimage.hpp"

#include <hullfit/expression/function.hpp>

namespace hullfit::analysis {

using expression::make_number;

NonlinearPreimages::NonlinearPreimages(const OpenModel& model, const Set& set)
    : set_(set),
      share_count_(model.variable_count - 1 - set.dimension()),
      demands_(demands_of(model, set)),
      images_(search::Atlas(set), functions(), 1 + share_count_ + model.known.parameters.size()) {}

std::vector<NonlinearPreimages::Demand> NonlinearPreimages::demands_of(const OpenModel& model,
                                                                       const Set& set) {
  const Vector own_noise = set.estimated_noise();
  const Curve zero{make_number(0)};
  std::vector<Demand> demands;
  for (const auto& [terms, net, low, high] : model.equations) {
    if (!own_noise.empty()) {
      // Such a set takes only the middle of the stated bounds.
      const double noise = own_noise[demands.size()];
      demands.push_back({combined(net, -0.5, combined(low, 1, high)), Curve{make_number(-noise)},
                         Curve{make_number(noise)}});
    } else if (low.reads_x || high.reads_x) {
      demands.push_back({combined(net, -1, low), zero, std::nullopt});
      demands.push_back({combined(net, -1, high), std::nullopt, zero});
    } else {
      demands.push_back({net, low, high});
    }
  }
  return demands;
}

std::vector<Function> NonlinearPreimages::functions() const {
  const std::size_t n = set_.dimension();
  const auto input_of = [&](const model::Expression& part) -> std::optional<std::size_t> {
    if (part->operation == Operation::column) return 1 + share_count_ + part->index;
    if (part->operation != Operation::parameter) return std::nullopt;
    if (part->index == 0) return 0;
    return part->index > n ? std::optional(part->index - n) : std::nullopt;
  };
  std::vector<Function> functions;
  for (const Demand& demand : demands_) {
    functions.push_back(expression::compile(demand.value.expression, input_of));
    for (Function::Step& step : functions.back().steps) {
      if (step.operation == Operation::parameter) --step.first;
    }
  }
  return functions;
}

Preimage NonlinearPreimages::find(const OpenSample& sample, Interval within) {
  Box inputs(1 + share_count_, {-1, 1});
  inputs.front() = within;
  inputs.insert(inputs.end(), sample.known().begin(), sample.known().end());
  Box targets;
  for (const auto& [value, low, high] : demands_) {
    targets.push_back({low ? sample.values(*low, within).hull().lower : -infinity,
                       high ? sample.values(*high, within).hull().upper : infinity});
  }
  search::Images::Preimage found = images_.preimage(targets, inputs, 0);
  return {std::move(found.pieces), !found.is_settled};
}

}  // namespace hullfit::analysis
