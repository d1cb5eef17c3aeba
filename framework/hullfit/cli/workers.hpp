#pragma once

// Shares tasks among processes, each of one thread. So any estimator may run on every core, and a
// crash costs only the call that caused it.

#include <functional>
#include <hullfit/host/guard.hpp>
#include <string>

namespace hullfit::cli {

struct Tasks {
  std::size_t count = 0;
  /// Runs in a worker, and returns its answer as bytes. If the worker dies, the task runs again in
  /// another, where the guard throws the cause of death in place of the code that was running.
  std::function<std::string(std::size_t index, const host::Guard& guard)> run;
  /// These run in the caller: for each answer, in any order, and several times a second.
  std::function<void(std::size_t index, std::string_view answer)> take;
  std::function<void()> tick;
};

/// The caller must have no other threads. Throws `Cancelled` after Ctrl-C; no worker outlives it.
void run_in_workers(const Tasks& tasks, std::size_t worker_count);

}  // namespace hullfit::cli
