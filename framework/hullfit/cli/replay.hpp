#pragma once

// What the commands that answer new data by a saved result share.

#include <hullfit/analysis/questions.hpp>
#include <hullfit/host/saved_result.hpp>

#include "arguments.hpp"

namespace hullfit::cli {

Flags replay_flags();

/// Prints the answers as CSV. The operands are the saved result and the data. `finish` runs after
/// the last answer, in the process that holds them.
ExitStatus replay(
    const Arguments& arguments, analysis::Question& question,
    const std::function<ExitStatus()>& finish = [] { return done; });

/// The same for a question that depends on the saved result.
using QuestionMaker = std::function<analysis::Question&(const host::SavedResult&)>;
ExitStatus replay(
    const Arguments& arguments, const QuestionMaker& make_question,
    const std::function<ExitStatus()>& finish = [] { return done; });

}  // namespace hullfit::cli
