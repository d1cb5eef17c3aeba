#pragma once

#include <hullfit/host/study_result.hpp>
#include <hullfit/report/summary.hpp>

namespace hullfit::report {

/// The medians and their notes.
Summary summarize(const host::StudyResult& result);

/// Those of the notes that tell of a wrong set, a failure or a refusal.
std::vector<std::string> warnings_of(const host::StudyResult& result);

/// The content of a file, by the flag that asks for it:
///
///   csv      a line for each run
///   latex    the medians as a `tabular` that needs no package, with the notes as comments
///   svg      all the plots on one sheet
///   report   one self-contained page
std::string to_format(const host::StudyResult& result, std::string_view format,
                      const std::string& pipeline_text);

}  // namespace hullfit::report
