#pragma once

// The parts that every report is made of. All text is escaped here, except `body`.

#include <hullfit/report/summary.hpp>

namespace hullfit::report {

std::string list_of(const std::vector<std::string>& notes);
std::string table_of(const Grid& grid);
/// A whole file, which ends with the pipeline.
std::string page_of(const std::string& source, const std::string& body,
                    const std::string& pipeline_text);

}  // namespace hullfit::report
