#pragma once

#include <hullfit/host/run.hpp>
#include <string>
#include <vector>

namespace hullfit::report {

/// The model's equations as raw text, with these numbers in place of the parameters. With no
/// numbers, the parameters keep their names.
std::vector<std::string> equations_at(const host::Run& run,
                                      const std::vector<std::string>& numbers);

}  // namespace hullfit::report
