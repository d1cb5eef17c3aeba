#pragma once

// Standard output carries results alone; messages and progress go to standard error.

#include <functional>
#include <hullfit/sdk/context.hpp>
#include <string>
#include <string_view>
#include <thread>

#include "arguments.hpp"

namespace hullfit::cli {

/// Keeps standard output for `print`, and sends whatever else writes there, such as a plugin, to
/// standard error.
void reserve_standard_output();

void print(std::string_view text);
/// To a file, atomically, or to standard output for `-`.
void save(const std::string& path, std::string_view content);
/// One line on standard error, made safe for a terminal.
void tell(std::string_view line);
std::size_t terminal_width();

/// Runs a command, and turns what it throws into a message and an exit status.
ExitStatus report_errors(const std::function<ExitStatus()>& work);

/// A context that Ctrl-C cancels, and whose progress a `ProgressLine` shows.
Context console_context(std::size_t thread_count);

/// Shows progress on a terminal while it lives. It owns a thread, so it must not span a fork.
class ProgressLine {
 public:
  explicit ProgressLine(std::string_view first_stage);

 private:
  std::jthread ticker_;
};

}  // namespace hullfit::cli
