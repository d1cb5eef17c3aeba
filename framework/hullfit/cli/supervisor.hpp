#pragma once

// Survives Ctrl-C in any state, and plugins that crash.

#include <functional>
#include <hullfit/host/registry.hpp>

#include "arguments.hpp"

namespace hullfit::cli {

/// From now on Ctrl-C asks the work to stop, and ends the program if it has not within a second.
void watch_for_interrupts();
bool is_interrupted();
/// For work that saves its result after Ctrl-C: gives it half a minute in place of that second.
void allow_time_to_save();

/// Runs `work` in a child process. If that dies, it runs again, and the guard then throws the cause
/// of death in place of the code that was running. So `work` must read no pipe and write no result
/// until it is done with plugins that it could do without.
ExitStatus supervise(const std::function<ExitStatus(const host::Guard&)>& work);

/// In words, from the status that `waitpid` gave.
std::string cause_of_death(int status);

/// For supervised work: loads the plugins, and warns of those that cannot be used.
host::Registry load_plugins(const std::vector<std::filesystem::path>& folders,
                            const host::Guard& guard);

}  // namespace hullfit::cli
