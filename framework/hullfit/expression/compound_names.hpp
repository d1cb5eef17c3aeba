#pragma once

// A compound name, such as flow.in, V(out) or gyro[1], goes on after its first word with fields
// and brackets. Written without backticks, it may as well be a mistyped function or lag.

#include <hullfit/expression/source.hpp>
#include <string>
#include <vector>

namespace hullfit::expression {

/// Whether a name that was parsed from `source` is compound, and stands there without backticks.
bool is_bare_compound(const std::string& name, const Source& source);

/// For a name in `source` that stands for nothing: the function, lag or `known` name that may have
/// been meant.
std::string advise_on_unknown(const std::string& name, const Source& source,
                              const std::vector<std::string>& known);

}  // namespace hullfit::expression
