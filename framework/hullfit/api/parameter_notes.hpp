#pragma once

#include <hullfit/model/model.hpp>

namespace hullfit::api {

/// Sentences for a user who did not list the parameters, on how the names in the equations were
/// taken. A mistyped column is a parameter too, and most often makes the model nonlinear.
std::vector<std::string> describe_found_parameters(const model::ModelSpec& spec,
                                                   const model::Model& model,
                                                   const data::Table& table);

}  // namespace hullfit::api
