#include <fmt/format.h>

#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/text/fields.hpp>
#include <hullfit/data/text/line_reader.hpp>
#include <hullfit/data/text/quoted_breaks.hpp>

namespace hullfit::data {
namespace {

// A chunk and its numbers fit in a core's cache.
constexpr std::size_t bulk_size = std::size_t{256} * 1024;
constexpr std::size_t live_size = std::size_t{64} * 1024;
constexpr std::size_t footer_size = std::size_t{16} * 1024;

}  // namespace

LineReader::LineReader(Input& input, const Settings& settings, Pace pace)
    : input_(input),
      settings_(settings),
      pace_(pace),
      lines_to_skip_(settings.options.skip.value_or(0)) {}

bool LineReader::next(std::string& chunk) {
  if (is_done_) return false;
  chunk = held_back_;
  std::size_t size = 0;
  while (size == 0 && !is_done_) {
    if (!read_more(chunk) && !is_done_) continue;
    if (is_done_ && !chunk.empty() && chunk.back() != '\n') chunk += '\n';
    skip_lines(chunk);
    if (pace_ == Pace::bulk && !is_done_ && chunk.size() < bulk_size) continue;
    size = join_quoted_breaks({chunk.data(), chunk.rfind('\n') + 1}, is_done_);
    if (pace_ == Pace::bulk && !is_done_) {
      size = size > footer_size ? chunk.rfind('\n', size - footer_size) + 1 : 0;
    }
  }
  held_back_.assign(chunk, size);
  chunk.resize(size);
  position_ += size;
  return size > 0;
}

bool LineReader::read_more(std::string& chunk) {
  const std::size_t from = chunk.size();
  const std::size_t capacity = pace_ == Pace::bulk ? bulk_size : live_size;
  chunk.resize(from + capacity);
  chunk.resize(from + input_.read(chunk.data() + from, capacity));
  is_done_ = chunk.size() == from;
  unify_line_ends(chunk, from);

  const std::string_view added = std::string_view(chunk).substr(from);
  const std::size_t first_end = added.find('\n');
  open_line_size_ += std::min(first_end, added.size());
  if (open_line_size_ > limits::line_bytes) {
    settings_.fail(fmt::format("a line is longer than the limit of {} MiB",
                               limits::line_bytes / limits::mebibyte));
  }
  if (first_end != npos) open_line_size_ = added.size() - added.rfind('\n') - 1;
  return first_end != npos;
}

// The CR of a CRLF becomes padding, so that no text has to move.
void LineReader::unify_line_ends(std::string& chunk, std::size_t from) {
  if (chunk.size() == from) return;
  const bool completes_pair = ended_on_return_ && chunk[from] == '\n';
  ended_on_return_ = chunk.back() == '\r';
  if (completes_pair) chunk.erase(from, 1);
  for (std::size_t at = chunk.find('\r', from); at != npos; at = chunk.find('\r', at + 1)) {
    chunk[at] = at + 1 < chunk.size() && chunk[at + 1] == '\n' ? ' ' : '\n';
  }
}

void LineReader::skip_lines(std::string& chunk) {
  std::size_t size = 0;
  for (; lines_to_skip_ > 0; --lines_to_skip_) {
    const std::size_t end = chunk.find('\n', size);
    if (end == npos) break;
    size = end + 1;
  }
  chunk.erase(0, size);
}

}  // namespace hullfit::data
