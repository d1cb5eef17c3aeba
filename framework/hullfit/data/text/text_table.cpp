#include <fmt/format.h>

#include <algorithm>
#include <condition_variable>
#include <hullfit/data/internal/file_format.hpp>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/text/encoding.hpp>
#include <hullfit/data/text/footer.hpp>
#include <hullfit/data/text/line_reader.hpp>
#include <hullfit/data/text/logs.hpp>
#include <hullfit/data/text/stray_nuls.hpp>
#include <hullfit/data/text/table_builder.hpp>
#include <hullfit/data/text/text_table.hpp>
#include <mutex>
#include <thread>

namespace hullfit::data {
namespace {

/// The start of the text, read until it shows where the rows are.
struct Head {
  Head(LineReader& reader, const Settings& settings, bool is_grid)
      : sample{.first_line = settings.options.skip.value_or(0) + 1, .is_grid = is_grid} {
    for (const std::size_t divisor : {32, 1}) {
      take_sample(reader, (limits::preamble_lines + 100) / divisor,
                  limits::preamble_bytes / divisor);
      log = find_log(sample, settings);
      body = log ? std::nullopt : find_body(sample, settings);
      if (is_whole || (body && body->is_settled)) break;
    }
  }

  void take_sample(LineReader& reader, std::size_t most_lines, std::size_t most_bytes) {
    ends = {0};
    std::string chunk;
    while (ends.size() <= most_lines && (ends.back() < most_bytes || ends.size() <= 4)) {
      if (ends.back() == text.size()) {
        if (!reader.next(chunk)) break;
        text += chunk;
      }
      ends.push_back(text.find('\n', ends.back()) + 1);
    }
    is_whole = reader.is_done() && ends.back() == text.size();
    sample.lines.clear();
    for (std::string_view rest(text.data(), ends.back()); !rest.empty();) {
      sample.lines.push_back(without_stray_nuls(take_line(rest), cleaned));
    }
  }

  std::string text;
  /// Where each line of the sample starts in `text`, and where the last ends.
  std::vector<std::size_t> ends;
  std::deque<std::string> cleaned;
  Sample sample;
  /// At most one of these.
  std::optional<Sighting> log;
  std::optional<Body> body;
  bool is_whole = false;
};

/// Zeros alone prove nothing: a logger that loses power leaves them among good rows. And a device
/// may send any bytes as it starts.
bool is_binary(const Head& head) {
  if (head.log && (head.log->is_signed || head.log->like_rows > 1)) return false;
  const std::string_view start = std::string_view(head.text).substr(0, 4096);
  const auto controls =
      std::ranges::count_if(start, [](char byte) { return byte > 0 && byte < '\t'; });
  const auto garbled = std::ranges::count_if(
      head.sample.lines, [](std::string_view line) { return line.find('\0') != npos; });
  return controls > 16 + std::ssize(start) / 100 || 2 * garbled > std::ssize(head.sample.lines) ||
         (!head.body && !head.log && start.find('\0') != npos);
}

[[noreturn]] void fail_without_rows(const Head& head, const Settings& settings) {
  const std::vector<std::string_view>& lines = head.sample.lines;

  if (!head.is_whole) {
    settings.fail(
        fmt::format("no row of numbers in the first {}; if more text stands above the "
                    "data, pass over it with `skip`",
                    counted(lines.size(), "line")));
  }
  const auto last = std::find_if(lines.rbegin(), lines.rend(),
                                 [](std::string_view line) { return !trimmed(line).empty(); });
  if (last == lines.rend()) {
    settings.fail(head.sample.first_line > 1 ? "nothing is left after the lines that `skip` drops"
                                             : "it is empty");
  }
  settings.fail(
      fmt::format("it has no data rows, as no cell is a number{}",
                  std::ranges::any_of(*last, is_digit) && !head.sample.is_grid
                      ? fmt::format("; if '{}' is a row, set `delimiter`", excerpt(trimmed(*last)))
                      : ""));
}

/// Each thread in turn reads a chunk, parses it while the others go on, and adds it in order.
class BodyReader {
 public:
  BodyReader(LineReader& reader, std::string first_chunk, std::size_t expected_size,
             const Layout& layout, const Settings& settings, const Context& context)
      : reader_(reader),
        first_chunk_(std::move(first_chunk)),
        expected_size_(expected_size),
        layout_(layout),
        settings_(settings),
        context_(context),
        builder_(layout, LineReader::Pace::bulk) {}

  TableData read() {
    // Reading and adding are serial, so more threads than this would only wait.
    const std::size_t threads =
        reader_.is_done() ? 1 : std::min<std::size_t>(context_.thread_count(), 8);
    context_.parallel_for(threads, [this](std::size_t) {
      try {
        work();
      } catch (...) {
        const std::scoped_lock lock(builder_mutex_);
        has_failed_ = true;
        turn_.notify_all();
        throw;
      }
    });
    TableData table = builder_.finish();
    if (!footer_.empty()) {
      std::string_view rest = footer_;
      const std::string_view first = trimmed(take_line(rest));
      table.notes.push_back(fmt::format(
          "{}: {} {} ('{}'){} left out as a footer", table.source, table.line_word,
          builder_.next_line(), excerpt(first),
          rest.find_first_not_of(" \t\n,;") == npos ? " was" : " and all below it were"));
    }
    return table;
  }

 private:
  struct Ticket {
    std::size_t number;
    double progress;
  };

  std::optional<Ticket> take_chunk(std::string& chunk) {
    const std::scoped_lock lock(reader_mutex_);
    if (chunks_taken_ == 0) {
      chunk = std::move(first_chunk_);
    } else if (!reader_.next(chunk)) {
      return std::nullopt;
    }
    if (reader_.is_done()) {
      footer_ = chunk.substr(find_footer(chunk, layout_));
      chunk.resize(chunk.size() - footer_.size());
    }
    const auto position = static_cast<double>(reader_.position());
    return Ticket{chunks_taken_++,
                  expected_size_ == 0 ? 0 : position / static_cast<double>(expected_size_)};
  }

  void work() {
    RowParser parser(layout_, settings_);
    std::string chunk;
    while (const std::optional<Ticket> ticket = take_chunk(chunk)) {
      if (std::this_thread::get_id() == caller_) context_.progress("reading", ticket->progress);
      const RowBlock& block = parser.parse(chunk);
      std::unique_lock lock(builder_mutex_);
      turn_.wait(lock, [&] { return has_failed_ || chunks_added_ == ticket->number; });
      if (has_failed_) return;
      builder_.append(block, ticket->progress);
      ++chunks_added_;
      turn_.notify_all();
    }
  }

  LineReader& reader_;
  std::string first_chunk_;
  std::size_t expected_size_;
  const Layout& layout_;
  const Settings& settings_;
  const Context& context_;
  std::thread::id caller_ = std::this_thread::get_id();

  std::mutex reader_mutex_;
  std::size_t chunks_taken_ = 0;
  std::string footer_;

  std::mutex builder_mutex_;
  std::condition_variable turn_;
  TableBuilder builder_;
  std::size_t chunks_added_ = 0;
  bool has_failed_ = false;
};

/// Leaves only the rows in the head's text.
Layout take_heading(Head& head, const Settings& settings, const std::string& encoding) {
  if (head.log) {
    Layout layout = make_log_layout(head.sample, *head.log, settings, encoding);
    head.text.erase(0, head.ends[head.log->first_row]);
    return layout;
  }
  if (!head.body) fail_without_rows(head, settings);
  const Heading heading = find_heading(head.sample, *head.body, !settings.options.names.empty());
  if (heading.first_row == head.sample.lines.size()) settings.fail("it has no data rows");
  Layout layout = make_layout(head.sample, head.body->shape, heading, settings, encoding);
  head.text.erase(0, head.ends[heading.first_row]);
  return layout;
}

TableData read_lines(Input& text, const Settings& settings, const Context& context,
                     const std::string& encoding, bool is_grid) {
  LineReader reader(text, settings, LineReader::Pace::bulk);
  Head head(reader, settings, is_grid);
  if (is_binary(head)) fail_as_binary(settings);
  const Layout layout = take_heading(head, settings, encoding);
  TableData table =
      BodyReader(reader, std::move(head.text), text.expected_size(), layout, settings, context)
          .read();
  if (table.row_count == 0) settings.fail("it has no data rows");
  return table;
}

}  // namespace

TableData read_text(Input& bytes, const Settings& settings, const Context& context) {
  settings.refuse({"sheet", "variable"}, "a text file");
  DecodedInput decoded(bytes, settings);
  return read_lines(decoded.text(), settings, context, decoded.encoding(), false);
}

TableData read_grid(Input& text, const Settings& settings, const Context& context) {
  return read_lines(text, settings, context, {}, true);
}

std::size_t count_numeric_columns(Input& text, const Settings& settings) {
  LineReader reader(text, settings, LineReader::Pace::bulk);
  const Head head(reader, settings, true);
  return head.body ? head.body->shape.numeric_count() : 0;
}

}  // namespace hullfit::data
