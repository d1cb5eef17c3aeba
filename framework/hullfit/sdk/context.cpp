#include <algorithm>
#include <atomic>
#include <exception>
#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/errors.hpp>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace hullfit {

struct Context::Data {
  std::size_t thread_count;
  ProgressHandler on_progress;
  std::function<bool()> is_cancelled;
};

Context::Context() : Context(1) {}

Context::Context(std::size_t thread_count, ProgressHandler on_progress,
                 std::function<bool()> is_cancelled)
    : data_(std::make_shared<const Data>(Data{std::max<std::size_t>(thread_count, 1),
                                              std::move(on_progress), std::move(is_cancelled)})) {}

std::size_t Context::thread_count() const { return data_->thread_count; }

void Context::check_cancelled() const {
  if (data_->is_cancelled && data_->is_cancelled()) throw Cancelled();
}

void Context::progress(std::string_view stage, double fraction) const {
  check_cancelled();
  if (data_->on_progress) data_->on_progress(stage, std::clamp(fraction, 0.0, 1.0));
}

// No pool outlives the call, so a process may fork, and a plugin owns no threads between calls.
void Context::parallel_for(std::size_t count, const std::function<void(std::size_t)>& task) const {
  std::atomic<std::size_t> next = 0;
  std::exception_ptr failure;
  std::mutex failure_mutex;
  const auto work = [&] {
    try {
      for (std::size_t index = next++; index < count; index = next++) {
        check_cancelled();
        task(index);
      }
    } catch (...) {
      next = count;
      const std::scoped_lock lock(failure_mutex);
      if (!failure) failure = std::current_exception();
    }
  };
  {
    std::vector<std::jthread> helpers;
    while (helpers.size() + 1 < std::min(count, thread_count())) {
      try {
        helpers.emplace_back(work);
      } catch (const std::system_error&) {
        break;  // The threads that did start share the work.
      }
    }
    work();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace hullfit
