#include <hullfit/host/guard.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>

namespace hullfit::host {

// The label stays after the work, since a plugin that spoils memory may bring a crash later.
std::optional<std::string> attempt(const Guard& guard, const std::string& label,
                                   const std::function<void()>& work) {
  const StandardArithmetic standard;
  try {
    if (guard) guard(label);
    work();
    return std::nullopt;
  } catch (const Cancelled&) {
    throw;
  } catch (const std::bad_alloc&) {
    return "it ran out of memory";
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
    return "it threw something that is not a std::exception";
  }
}

}  // namespace hullfit::host
