#pragma once

#include <cstddef>
#include <functional>
#include <hullfit/sdk/export.hpp>
#include <memory>
#include <string_view>

namespace hullfit {

/// What a running estimator gets from its caller: threads, progress and cancellation.
/// Copies are cheap and may be kept, as by a set that does its work on demand.
class HULLFIT_API Context {
 public:
  using ProgressHandler = std::function<void(std::string_view stage, double fraction)>;

  /// One thread, silent, never cancelled.
  Context();
  /// Either function may be empty. `is_cancelled` must be safe to call from any thread.
  explicit Context(std::size_t thread_count, ProgressHandler on_progress = {},
                   std::function<bool()> is_cancelled = {});

  std::size_t thread_count() const;

  /// Throws `Cancelled` if the user asked to stop. Cheap; any thread may call it.
  void check_cancelled() const;

  /// Reports how much of a stage is done, from 0 to 1, and checks for cancellation.
  /// Only for the thread that called the estimator.
  void progress(std::string_view stage, double fraction) const;

  /// Calls `task` once for each index below `count`, on up to `thread_count` threads, and rethrows
  /// the first exception. Split the work by the data, not by the thread count, so that the answer
  /// does not depend on it.
  void parallel_for(std::size_t count, const std::function<void(std::size_t)>& task) const;

 private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

}  // namespace hullfit
