#pragma once

// What must be settled in a pipeline's text before yaml-cpp sees it.

#include <hullfit/host/node.hpp>

namespace hullfit::host {

/// The bytes as UTF-8 with no byte-order mark, and with every line ended by a line feed alone.
/// These throw `InputError`.
std::string plain_yaml(std::string_view bytes, const std::shared_ptr<const Origin>& origin);

/// yaml-cpp misreads some tabs and no-break spaces in silence, and blames others on a later line.
void refuse_false_spaces(const std::string& text, const std::shared_ptr<const Origin>& origin);

/// yaml-cpp lets an open quote take in the rest of the file, or all up to some later quote. Quoted
/// text may span lines, but none that reads as a key, a list's item or a comment.
void refuse_open_quotes(std::string_view text, const std::shared_ptr<const Origin>& origin);

}  // namespace hullfit::host
