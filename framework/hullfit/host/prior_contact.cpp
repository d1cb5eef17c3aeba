#include <fmt/core.h>

#include <hullfit/expression/constraint.hpp>
#include <hullfit/host/prior_contact.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::host {

std::string describe_prior_contact(const Outcome& outcome, const Dataset& dataset) {
  if (outcome.meaning() != Meaning::constant) return {};
  Box constrained(outcome.bounds.size());
  for (const Constraint& constraint : dataset.problem().constraints()) {
    if (const auto limits = expression::limits_of(constraint))
      constrained[limits->parameter] = intersect(constrained[limits->parameter], limits->nearest);
  }
  std::vector<std::string> ends;
  for (std::size_t j = 0; j < outcome.bounds.size(); ++j) {
    const Interval prior = dataset.stated_prior[j];
    for (const auto end : {&Interval::lower, &Interval::upper}) {
      if (prior.width() > 0 && outcome.bounds[j].*end == prior.*end &&
          prior.*end != constrained[j].*end)
        ends.push_back(fmt::format("{} = {}", dataset.model.parameters[j], prior.*end));
    }
  }
  if (ends.empty()) return {};
  return fmt::format(
      "The intervals touch the prior at {}. There the prior limits them, not the data, so widen it "
      "unless it is known to hold.",
      text::list_names(ends));
}

}  // namespace hullfit::host
