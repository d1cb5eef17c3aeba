#pragma once

#include <cstddef>
#include <hullfit/data/internal/input.hpp>
#include <hullfit/data/internal/settings.hpp>
#include <string>

namespace hullfit::data {

/// Cuts text into chunks of whole rows, each ended by '\n', after the lines that the user skips.
class LineReader {
 public:
  enum class Pace {
    /// Large chunks, of which the last is long enough to hold a footer.
    bulk,
    /// Whatever has arrived.
    live,
  };

  LineReader(Input& input, const Settings& settings, Pace pace);

  /// Replaces `chunk`. False at the end.
  bool next(std::string& chunk);
  /// Whether no chunk is left.
  bool is_done() const { return is_done_; }
  /// The bytes that all chunks so far have held.
  std::size_t position() const { return position_; }

 private:
  /// Appends more text, and says whether it holds a line end.
  bool read_more(std::string& chunk);
  void unify_line_ends(std::string& chunk, std::size_t from);
  void skip_lines(std::string& chunk);

  Input& input_;
  const Settings& settings_;
  Pace pace_;
  std::string held_back_;
  std::size_t lines_to_skip_;
  std::size_t open_line_size_ = 0;
  std::size_t position_ = 0;
  bool ended_on_return_ = false;
  bool is_done_ = false;
};

}  // namespace hullfit::data
