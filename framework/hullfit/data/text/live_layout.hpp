#pragma once

#include <cstddef>
#include <hullfit/data/internal/settings.hpp>
#include <hullfit/data/text/heading.hpp>
#include <hullfit/data/text/shape.hpp>
#include <optional>
#include <string>
#include <vector>

namespace hullfit::data {

/// Looks for the first data row of a stream, with no later lines to go by.
class FirstRowWatcher {
 public:
  struct Finding {
    Shape shape;
    Heading heading;
  };

  /// `positional_names` are those that the columns take if there is no header.
  FirstRowWatcher(const Settings& settings, std::vector<std::string> wanted,
                  const std::vector<std::string>& positional_names);

  /// Call it after each new line. It answers once the sample's last line is a data row.
  std::optional<Finding> look_at_last_line(const Sample& sample);

  bool has_header() const { return header_.has_value(); }
  /// Whether a header has come, and no line since that might be a row.
  bool ends_in_header(const Sample& sample) const;

 private:
  struct Header {
    std::size_t index;
    char delimiter;
    std::size_t name_count;
    /// Whether the last column is for remarks, which rows may leave off.
    bool ends_in_remark;
    std::vector<std::size_t> wanted_positions;
  };

  std::optional<Header> as_header(const Sample& line, std::size_t index) const;
  std::optional<Body> below_header(const Sample& sample) const;
  std::optional<Body> by_itself(const Sample& sample, const Sample& line) const;

  const Settings& settings_;
  std::vector<std::string> wanted_;
  std::size_t positional_count_;
  std::vector<std::size_t> positional_wanted_;
  std::optional<Header> header_;
};

}  // namespace hullfit::data
