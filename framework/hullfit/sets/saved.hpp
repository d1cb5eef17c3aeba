#pragma once

// Saving and loading the sets of this library, and the parts that other sets may share.

#include <hullfit/sdk/set.hpp>
#include <hullfit/sdk/value.hpp>
#include <memory>
#include <vector>

namespace hullfit::sets {

/// Any set of this library from `Set::save`; null if its type is another.
/// Throws `InputError` or `std::invalid_argument` if it is malformed.
std::shared_ptr<const Set> load(const Value& saved);

/// A map with `lower` and `upper`.
Value save_box(const Box& box);
Box load_box(const Value& saved);

/// A map with `normals` and `offsets`.
Value save_halfspaces(const std::vector<Halfspace>& halfspaces);
std::vector<Halfspace> load_halfspaces(const Value& saved);

/// Marks a saved set as having free axes that are exact, if it has any.
Value with_exact_free_axes(Value saved, const Matrix& free_axes);
bool has_exact_free_axes(const Value& saved);
/// The free axes of a saved set. Without the mark they were saved rounded, and are taken to stand
/// for the small whole numbers that they come near.
Matrix load_free_axes(const Value& saved, Matrix free_axes);

/// Throws `std::invalid_argument` unless every row has `size` finite entries.
void require_rows(const Matrix& rows, std::size_t size, const char* what);

}  // namespace hullfit::sets
