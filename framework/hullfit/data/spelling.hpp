#pragma once

// How a name may differ from that of the column which it finds.

#include <string>
#include <string_view>
#include <vector>

namespace hullfit::data {

/// A longer name is a word, whose letter case means nothing.
inline bool is_symbol(std::string_view name) { return name.size() <= 2; }

/// "u" for "u (A)", "u [A]" or "u(A)". Brackets that touch the name must hold a known unit, so
/// V(out) and gyro[1] stay whole.
std::string_view without_unit(std::string_view name);

/// Whether `name` finds one of the columns, but only by leaving out its unit.
bool leaves_out_unit(std::string_view name, const std::vector<std::string>& columns);

/// Whether a name that finds this column might have meant something else, as x2 might beside x²,
/// T beside t and u beside u (mA). Padding and the letter case of a word leave no doubt.
bool may_differ_in_meaning(std::string_view name, std::string_view column);

}  // namespace hullfit::data
