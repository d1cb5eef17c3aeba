#pragma once

// What the commands that answer new data by a saved result share.

#include <hullfit/analysis/questions.hpp>
#include <hullfit/host/saved_result.hpp>

#include "arguments.hpp"

namespace hullfit::cli {

/// Those that choose one of a result's estimates, and those with the data's besides.
Flags estimate_flags();
Flags replay_flags();

/// The second operand, with the flags that say how to read it.
host::DataSpec data_to_replay(const Arguments& arguments);

/// Opens the chosen estimate and runs `work` on it, supervised.
ExitStatus with_estimate(
    const Arguments& arguments, const host::SavedResult& saved,
    const std::function<ExitStatus(const host::SavedEstimate&, const host::Guard&)>& work);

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
