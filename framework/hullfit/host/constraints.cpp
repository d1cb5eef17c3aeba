#include <fmt/core.h>

#include <hullfit/expression/constraint.hpp>
#include <hullfit/host/constraints.hpp>
#include <hullfit/model/constraints.hpp>

namespace hullfit::host {

void apply_constraints(const Pipeline& pipeline, const model::Model& model, Problem& problem,
                       Box& stated_prior) {
  if (pipeline.constraints.empty()) return;
  std::vector<Constraint> all;
  Box prior = problem.prior();
  for (const model::Source& source : pipeline.constraints) {
    for (Constraint& constraint : model::bind_constraints(source, model)) {
      if (const auto limits = expression::limits_of(constraint)) {
        const std::size_t j = limits->parameter;
        prior[j] = intersect(prior[j], limits->outer);
        stated_prior[j] = intersect(stated_prior[j], limits->nearest);
        if (prior[j].is_empty() || stated_prior[j].is_empty()) {
          source.fail(fmt::format(
              "the constraint '{}' leaves '{}' no value within its prior and earlier constraints",
              constraint.text, model.parameters[j]));
        }
      }
      all.push_back(std::move(constraint));
    }
  }
  problem.set_prior(std::move(prior)).set_constraints(std::move(all));
}

}  // namespace hullfit::host
