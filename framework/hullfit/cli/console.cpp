#include "console.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <condition_variable>
#include <csignal>
#include <hullfit/analysis/stopwatch.hpp>
#include <hullfit/data/descriptor.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/text/printable.hpp>
#include <mutex>
#include <tuple>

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

/// A message that cannot be written has nowhere else to go.
void write_message(std::string_view text) { std::ignore = data::write_all(STDERR_FILENO, text); }

void erase_progress() {
  if (progress.is_shown) write_message("\r\x1b[K");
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
    write_message(fmt::format("\r{:.56}{} ({:.0f} s)\x1b[K", text::printable(progress.stage), share,
                              stopwatch.seconds()));
    progress.is_shown = true;
  }
  erase_progress();
}

}  // namespace

void reserve_standard_output() {
  results_descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  // A pipe without a reader then gives a write error, and the other outputs are still written.
  std::signal(SIGPIPE, SIG_IGN);
}

host::Destination destination_of(const std::string& name) {
  host::Destination destination(name);
  std::optional<int>& descriptor = destination.descriptor;
  if (descriptor == STDOUT_FILENO) {
    descriptor = results_descriptor;
  } else if (descriptor == results_descriptor) {
    // It was free when the program started.
    descriptor = -1;
  }
  return destination;
}

bool is_standard_output(const host::Destination& destination) {
  return destination.descriptor == results_descriptor;
}

void print(std::string_view text) { save(destination_of("-"), text); }

void save(const host::Destination& destination, std::string_view content) {
  const std::scoped_lock lock(progress.mutex);
  erase_progress();
  destination.write(content);
}

void tell(std::string_view line) { tell_verbatim(text::printable(line) + '\n'); }

void tell_verbatim(std::string_view text) {
  const std::scoped_lock lock(progress.mutex);
  erase_progress();
  write_message(text);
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
    if (isatty(STDERR_FILENO) != 0) write_message("\r\x1b[K");
    tell("hullfit: interrupted");
    return interrupted;
  } catch (const InputError& error) {
    tell(fmt::format("error: {}", error.what()));
    return bad_input;
  } catch (const std::bad_alloc&) {
    tell_verbatim("error: out of memory; use fewer rows or parameters, or allow more memory\n");
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::broken_pipe) tell(fmt::format("error: {}", error.what()));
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
