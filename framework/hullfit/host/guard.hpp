#pragma once

#include <functional>
#include <optional>
#include <string>

namespace hullfit::host {

/// Called with a label before other people's code runs, and with an empty one after. A guard may
/// throw, to stand in for code that is known to crash. An empty guard does nothing.
using Guard = std::function<void(const std::string& label)>;

/// Runs a plugin's code, and returns what went wrong, if anything. `Cancelled` passes through.
std::optional<std::string> attempt(const Guard& guard, const std::string& label,
                                   const std::function<void()>& work);

}  // namespace hullfit::host
