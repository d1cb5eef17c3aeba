#pragma once

// A run's answer in a few plain sentences. The text is raw: whoever shows it escapes it.

#include <hullfit/host/run.hpp>
#include <string>
#include <vector>

namespace hullfit::report {

enum class Finding : std::uint8_t { fits, refuted, undecided };

struct Verdict {
  Finding finding = Finding::undecided;
  std::string title;
  std::vector<std::string> reasons;
};

/// The outcome that says most: an empty constant set, else the narrowest constant one, else the
/// first varying one. Null if all failed or are wrong.
const host::Outcome* leading_outcome(const host::Run& run);

Verdict verdict_of(const host::Run& run);

/// What the verdict and the intervals rest on.
std::vector<std::string> assumptions_of(const host::Run& run);

}  // namespace hullfit::report
