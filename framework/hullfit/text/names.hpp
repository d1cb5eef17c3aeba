#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hullfit::text {

/// Of ASCII letters only, whatever the locale.
std::string lower_case(std::string_view text);

/// "1 row", "2 rows".
std::string counted(std::size_t count, std::string_view noun);

/// "a, b and c", or with another last word. Past ten names it says how many more there are.
std::string list_names(const std::vector<std::string>& names, std::string_view last = "and");

/// For an unknown name: "did you mean 'x'?" if a valid one is near, else "expected a, b or c".
std::string suggest(std::string_view unknown, const std::vector<std::string>& valid);

}  // namespace hullfit::text
