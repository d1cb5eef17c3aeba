// Any bytes must give a usable set or an error.
#include <cstdint>
#include <hullfit/host/saved_result.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* start, std::size_t size) {
  using namespace hullfit;
  static const host::Registry registry;
  try {
    const host::SavedResult saved({reinterpret_cast<const char*>(start), size}, "fuzz");
    const host::SavedEstimate estimate = saved.estimate("", registry);
    const Vector outputs(saved.model().equations.size(), 1);
    const Vector regressors(outputs.size() * saved.parameters().size(), 0.5);
    // As in the program, a plugin's exception is reported and is no crash.
    host::attempt({}, {}, [&] { estimate.set->explains({regressors, outputs, outputs}); });
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
