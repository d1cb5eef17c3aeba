#pragma once

#include <hullfit/model/model.hpp>
#include <hullfit/sdk/models.hpp>

namespace hullfit::model {

/// The constraints of a text such as "a <= b", of which "0 <= a <= 1" has two. Throws `InputError`
/// for any fault.
std::vector<Constraint> bind_constraints(const Source& source, const Model& model);

}  // namespace hullfit::model
