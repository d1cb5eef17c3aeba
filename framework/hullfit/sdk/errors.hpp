#pragma once

#include <hullfit/sdk/export.hpp>
#include <stdexcept>

namespace hullfit {

/// The user's input is at fault. The message names the place, the cause and, if it can, the cure.
class HULLFIT_API InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The user asked to stop. Thrown by `Context`; let it pass.
class HULLFIT_API Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("interrupted") {}
};

}  // namespace hullfit
