#pragma once

// What is saved and told of a data file's constants.

#include <hullfit/model/model.hpp>
#include <hullfit/sdk/value.hpp>

namespace hullfit::host {

Value constants_to_value(const model::Constants& constants);
/// Throws `InputError`.
model::Constants parse_constants(const Value& saved);

/// Which of the table's constants the model uses, and which of their names it takes otherwise.
std::vector<std::string> describe_constants(const model::Model& model, const data::Table& table);

/// Whether other data give one of the model's constants another value.
bool changes_constants(const model::Model& fitted, const data::Table& other);
/// A sentence for each such constant, and for each that is a column there.
std::vector<std::string> describe_changed_constants(const model::Model& fitted,
                                                    const data::Table& other);

}  // namespace hullfit::host
