#pragma once

#include <cstddef>
#include <hullfit/data/text/shape.hpp>
#include <optional>

namespace hullfit::data {

/// The lines above the data, as positions in the sample.
struct Heading {
  std::size_t first_row = 0;
  std::optional<std::size_t> names;
  std::optional<std::size_t> units;
  /// A line just above `names` that would make a header too.
  std::optional<std::size_t> rival;
  /// A comment just above `names` that was taken for prose, though it might name units below it.
  std::optional<std::size_t> remark;
  /// Whether `names` might be a data row instead.
  bool is_doubtful = false;
  /// With no header: the nearest line that was left out and is neither blank nor a comment.
  std::optional<std::size_t> title;
};

/// Walks up from the body's anchor. A line that may be a damaged data row counts as a row.
Heading find_heading(const Sample& sample, const Body& body, bool has_given_names);

/// The same where the header is known: all that follows it and its units is data.
Heading heading_below(std::size_t names, const Sample& sample, const Body& body);

}  // namespace hullfit::data
