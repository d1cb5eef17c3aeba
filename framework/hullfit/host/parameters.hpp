#pragma once

// What a pipeline says of parameters by name, in the model's order.

#include <hullfit/host/pipeline.hpp>

namespace hullfit::host {

/// These throw `InputError` at the place of a name that is no parameter.
std::size_t index_of_parameter(const model::Source& name,
                               const std::vector<std::string>& parameters);
Box prior_of(const Pipeline& pipeline, const std::vector<std::string>& parameters,
             Interval PriorRange::*form);

}  // namespace hullfit::host
