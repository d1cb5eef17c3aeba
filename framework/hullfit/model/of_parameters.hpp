#pragma once

#include <hullfit/model/model.hpp>
#include <string_view>

namespace hullfit::model {

/// An expression that reads no data: of the model's parameters, its constants, and its signals that
/// read no data either. `what` is for messages, as in "a constraint". Throws `InputError`.
Expression bind_to_parameters(const Source& source, const Model& model, std::string_view what);

}  // namespace hullfit::model
