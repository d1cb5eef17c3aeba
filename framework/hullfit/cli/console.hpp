#pragma once

// Standard output carries results alone; messages and progress go to standard error.

#include <functional>
#include <hullfit/host/outputs.hpp>
#include <hullfit/sdk/context.hpp>
#include <string>
#include <string_view>
#include <thread>

#include "arguments.hpp"

namespace hullfit::cli {

/// Keeps standard output for `print`, and sends whatever else writes there, such as a plugin, to
/// standard error.
void reserve_standard_output();

/// The destination of a name as the user's shell meant it, with the descriptors that it gave.
host::Destination destination_of(const std::string& name);
bool is_standard_output(const host::Destination& destination);

void print(std::string_view text);
void save(const host::Destination& destination, std::string_view content);
/// One line on standard error, made safe for a terminal.
void tell(std::string_view line);
/// The program's own text on standard error, as it is.
void tell_verbatim(std::string_view text);
std::size_t terminal_width();

/// Runs a command, and turns what it throws into a message and an exit status. A reader that has
/// left its pipe, as `head` does, gets no message.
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
