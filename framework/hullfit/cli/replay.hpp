#pragma once

// What the commands that answer new data by a saved result share.

#include <hullfit/analysis/questions.hpp>

#include "arguments.hpp"

namespace hullfit::cli {

Flags replay_flags();

/// Prints the answers as CSV. The operands are the saved result and the data. `finish` runs after
/// the last answer, in the process that holds them.
ExitStatus replay(
    const Arguments& arguments, analysis::Question& question,
    const std::function<ExitStatus()>& finish = [] { return done; });

}  // namespace hullfit::cli
