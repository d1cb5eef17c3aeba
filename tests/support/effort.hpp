#pragma once

#include <cstdint>
#include <cstdlib>
#include <string>

namespace hullfit::testing {

/// A count of seeded problems, times HULLFIT_PROOF_FACTOR: more for a longer search, or fewer under
/// the sanitizers, which need each path only once.
inline std::uint64_t seeds(std::uint64_t usual) {
  const char* factor = std::getenv("HULLFIT_PROOF_FACTOR");
  return factor == nullptr
             ? usual
             : static_cast<std::uint64_t>(static_cast<double>(usual) * std::stod(factor));
}

}  // namespace hullfit::testing
