#include <fmt/core.h>

#include <hullfit/host/parameters.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::host {

std::size_t index_of_parameter(const model::Source& name,
                               const std::vector<std::string>& parameters) {
  const auto found = std::ranges::find(parameters, name.text);
  if (found == parameters.end()) {
    name.fail(fmt::format("'{}' is not a parameter; {}", name.text,
                          text::suggest(name.text, parameters)));
  }
  return static_cast<std::size_t>(found - parameters.begin());
}

Box prior_of(const Pipeline& pipeline, const std::vector<std::string>& parameters,
             Interval PriorRange::*form) {
  Box prior(parameters.size());
  for (const auto& [name, range] : pipeline.prior)
    prior[index_of_parameter(name, parameters)] = range.*form;
  return prior;
}

}  // namespace hullfit::host
