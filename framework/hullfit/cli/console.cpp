#include "console.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <condition_variable>
#include <cstdio>
#include <hullfit/analysis/stopwatch.hpp>
#include <hullfit/host/files.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/text/printable.hpp>
#include <mutex>

#include "supervisor.hpp"

namespace hullfit::cli {
namespace {

int results_descriptor = STDOUT_FILENO;

struct Progress {
  std::mutex mutex;
  std::string stage;
  double fraction = 0;
  bool is_shown = false;
} progress;

void erase_progress() {
  if (progress.is_shown) std::fputs("\r\x1b[K", stderr);
  progress.is_shown = false;
}

void set_progress(std::string_view stage, double fraction) {
  const std::scoped_lock lock(progress.mutex);
  progress.stage = stage;
  progress.fraction = fraction;
}

void show_progress(const std::stop_token& stop) {
  const analysis::Stopwatch stopwatch;
  std::condition_variable_any alarm;
  std::unique_lock lock(progress.mutex);
  while (!alarm.wait_for(lock, stop, std::chrono::milliseconds(250),
                         [&] { return stop.stop_requested(); })) {
    const std::string share =
        progress.fraction > 0 ? fmt::format(" {:.0f}%", 100 * progress.fraction) : "";
    std::fputs(fmt::format("\r{:.56}{} ({:.0f} s)\x1b[K", text::printable(progress.stage), share,
                           stopwatch.seconds())
                   .c_str(),
               stderr);
    progress.is_shown = true;
  }
  erase_progress();
}

}  // namespace

void reserve_standard_output() {
  results_descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
  dup2(STDERR_FILENO, STDOUT_FILENO);
}

void print(std::string_view text) {
  const std::scoped_lock lock(progress.mutex);
  erase_progress();
  host::write_all(results_descriptor, text, "standard output");
}

void save(const std::string& path, std::string_view content) {
  if (path == "-" || path == "/dev/stdout") {
    print(content);
  } else {
    host::write_atomically(path, content);
  }
}

void tell(std::string_view line) {
  const std::scoped_lock lock(progress.mutex);
  erase_progress();
  std::fputs((text::printable(line) + '\n').c_str(), stderr);
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(results_descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col >= 40 ? size.ws_col : 110;
}

ExitStatus report_errors(const std::function<ExitStatus()>& work) {
  try {
    return work();
  } catch (const Cancelled&) {
    // A child that was cut short has left its progress line.
    if (isatty(STDERR_FILENO) != 0) std::fputs("\r\x1b[K", stderr);
    tell("hullfit: interrupted");
    return interrupted;
  } catch (const InputError& error) {
    tell(fmt::format("error: {}", error.what()));
    return bad_input;
  } catch (const std::bad_alloc&) {
    std::fputs("error: out of memory; use fewer rows or parameters, or allow more memory\n",
               stderr);
  } catch (const std::exception& error) {
    tell(fmt::format("error: {}", error.what()));
  }
  return failure;
}

Context console_context(std::size_t thread_count) {
  return Context(thread_count, set_progress, is_interrupted);
}

ProgressLine::ProgressLine(std::string_view first_stage) {
  set_progress(first_stage, 0);
  if (isatty(STDERR_FILENO) != 0) ticker_ = std::jthread(show_progress);
}

}  // namespace hullfit::cli
