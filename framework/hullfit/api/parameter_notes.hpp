#pragma once

#include <hullfit/model/model.hpp>

namespace hullfit::api {

/// Sentences for a user who did not list the parameters, on how the names in the equations were
/// taken. A mistyped column is a parameter too, and most often makes the model nonlinear.
std::vector<std::string> describe_found_parameters(const model::ModelSpec& spec,
                                                   const model::Model& model,
                                                   const data::Table& table);

/// What to add to an error: which names are the parameters, the rest of those `notes`, and the
/// names that were taken for columns spelt otherwise.
std::vector<std::string> hints_on_names(std::vector<std::string> notes, const model::Model& model,
                                        const data::Table& table);

}  // namespace hullfit::api
