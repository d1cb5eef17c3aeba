#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hullfit::text {

/// "a, b and c", or with another last word. Past ten names it says how many more there are.
std::string list_names(const std::vector<std::string>& names, std::string_view last = "and");

/// For an unknown name: "did you mean 'x'?" if a valid one is near, else "expected a, b or c".
std::string suggest(std::string_view unknown, const std::vector<std::string>& valid);

}  // namespace hullfit::text
