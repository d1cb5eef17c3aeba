#pragma once

#include <hullfit/analysis/questions.hpp>
#include <string>
#include <string_view>

namespace hullfit::report {

/// A user's text as one cell, which a spreadsheet will not run as a formula nor a terminal obey.
std::string csv_text(std::string_view text);

/// Appends a comma and the shortest spelling that reads back as the same number.
void append_csv_number(std::string& line, double value);

/// The line of names, led by `row`, and the lines under it.
std::string csv_header(const analysis::Answers& answers);
std::string csv_lines(const analysis::Answers& answers);

}  // namespace hullfit::report
