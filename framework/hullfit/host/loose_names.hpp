#pragma once

// Notes on names that find a column although they may mean something else.

#include <hullfit/model/model.hpp>

namespace hullfit::host {

/// For the names in the model's expressions. One sentence, or none.
std::vector<std::string> describe_loose_names(const model::Model& model);

/// For the columns of a fit, as other data call them. One sentence, or none.
std::vector<std::string> describe_loose_names(const model::Model& fitted, const data::Table& other);

}  // namespace hullfit::host
