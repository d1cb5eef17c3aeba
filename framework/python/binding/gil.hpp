#pragma once

// Taking the GIL from any thread.

#include <Python.h>
#include <cxxabi.h>
#include <unistd.h>

namespace hullfit::python {

/// Python ends a daemon thread that wants the GIL during shutdown, by an unwinding that would drop
/// Python objects without it. Such a thread is parked until the process is gone.
template <typename Take>
void take_gil(const Take& take) {
  try {
    take();
  } catch (const abi::__forced_unwind&) {
    while (true) pause();
  }
}

/// Holds the GIL while it lives, whether or not the thread had it.
class HeldGil {
 public:
  HeldGil() {
    take_gil([&] { before_ = PyGILState_Ensure(); });
  }
  HeldGil(const HeldGil&) = delete;
  HeldGil& operator=(const HeldGil&) = delete;
  ~HeldGil() { PyGILState_Release(before_); }

 private:
  PyGILState_STATE before_{};
};

}  // namespace hullfit::python
