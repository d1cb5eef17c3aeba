#pragma once

#include <hullfit/sdk/function.hpp>
#include <optional>

namespace hullfit::search {

/// The same function with constants folded and small whole powers multiplied out.
Function simplified(const Function& function);

/// f = (offset + Σ parameter·coefficient) / denominator, wherever f has a value. No part reads a
/// linear parameter. Each is named by its step.
struct SplitForm {
  struct Term {
    std::size_t parameter = 0;
    std::size_t coefficient = 0;
  };

  std::vector<Function::Step> steps;
  std::vector<Term> terms;
  std::optional<std::size_t> offset;
  std::optional<std::size_t> denominator;
};

/// The function must be affine in the parameters marked `linear`.
SplitForm split(const Function& function, const std::vector<bool>& linear);

}  // namespace hullfit::search
