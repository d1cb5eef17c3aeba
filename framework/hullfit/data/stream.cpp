#include <fmt/format.h>

#include <deque>
#include <hullfit/data/internal/file_format.hpp>
#include <hullfit/data/internal/inflated_input.hpp>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/stream.hpp>
#include <hullfit/data/text/encoding.hpp>
#include <hullfit/data/text/line_reader.hpp>
#include <hullfit/data/text/live_layout.hpp>
#include <hullfit/data/text/logs.hpp>
#include <hullfit/data/text/stray_nuls.hpp>
#include <hullfit/data/text/table_builder.hpp>

namespace hullfit::data {

class TableStream::Reader {
 public:
  Reader(int descriptor, const ReadOptions& options, std::vector<std::string> wanted,
         std::vector<std::string> names_if_headerless, const Context& context)
      : settings_(descriptor == 0 ? "standard input" : "the input stream", options),
        context_(context),
        input_(descriptor, settings_, context),
        names_if_headerless_(std::move(names_if_headerless)),
        log_watcher_{settings_, wanted, names_if_headerless_},
        watcher_(settings_, std::move(wanted),
                 options.names.empty() ? names_if_headerless_ : options.names) {
    settings_.refuse({"sheet", "variable"}, "a stream of text");
  }

  void await(std::vector<std::string> columns) { log_watcher_.wanted = std::move(columns); }

  std::optional<Table> next() {
    if (!lines_) start();
    if (!builder_) return std::nullopt;
    while (builder_->row_count() == 0) {
      if (chunk_.empty() && !lines_->next(chunk_)) return std::nullopt;
      // A new parser each time, so that every table has the text of its own bad cells.
      builder_->append(RowParser(layout_, settings_).parse(chunk_));
      chunk_.clear();
    }
    return Table(std::make_shared<const TableData>(builder_->finish()));
  }

 private:
  /// Reads up to the first data row, and leaves the rows at hand in `chunk_`.
  void start() {
    if (starts_like_gzip(input_))
      unpacked_.emplace(input_, InflatedInput::Wrapping::gzip, settings_, context_);
    Input& bytes = unpacked_ ? static_cast<Input&>(*unpacked_) : input_;
    require_lines(bytes.peek(2), settings_);
    decoded_.emplace(bytes, settings_);
    lines_.emplace(decoded_->text(), settings_, LineReader::Pace::live);
    Sample sample{.first_line = settings_.options.skip.value_or(0) + 1};
    std::deque<std::string> seen;
    std::deque<std::string> cleaned;
    for (std::string chunk; lines_->next(chunk);) {
      for (std::string_view rest = chunk; !rest.empty();) {
        sample.lines.push_back(without_stray_nuls(seen.emplace_back(take_line(rest)), cleaned));
        if (const auto first_row = look_at_last_line(sample)) {
          begin_rows(seen, *first_row);
          chunk_ += rest;
          return;
        }
        if (seen.size() > limits::preamble_lines) fail_without_rows(sample);
      }
      if (lines_->position() > limits::preamble_bytes) fail_without_rows(sample);
    }
    LogWatcher::Finding log = log_watcher_.look_at_whole(sample, decoded_->encoding());
    if (log.layout) {
      layout_ = std::move(*log.layout);
      begin_rows(seen, log.first_row);
    } else if (!log.is_log && !std::ranges::all_of(sample.lines, is_blank_or_comment) &&
               !watcher_.ends_in_header(sample)) {
      fail_without_rows(sample);
    }
  }

  /// Once the rows have begun, sets the layout and says on which line.
  std::optional<std::size_t> look_at_last_line(const Sample& sample) {
    LogWatcher::Finding log = log_watcher_.look_at_last_line(sample, decoded_->encoding());
    if (log.layout) {
      layout_ = std::move(*log.layout);
      return log.first_row;
    }
    const auto finding = log.is_log ? std::nullopt : watcher_.look_at_last_line(sample);
    if (!finding) return std::nullopt;
    layout_ = plain_layout(sample, *finding);
    return finding->heading.first_row;
  }

  Layout plain_layout(const Sample& sample, const FirstRowWatcher::Finding& finding) const {
    Settings naming = settings_;
    // A comment with as many words as there are columns is no header unless it names them.
    Heading heading = finding.heading;
    if (heading.names && !names_if_headerless_.empty() && !watcher_.has_header() &&
        comment_marker_size(sample.lines[*heading.names]) > 0) {
      heading = {.first_row = heading.first_row};
    }
    if (!heading.names && naming.options.names.empty()) {
      const std::size_t count = finding.shape.roles.size();
      if (!names_if_headerless_.empty() && (names_if_headerless_.size() < count ||
                                            names_if_headerless_.size() > finding.shape.fields)) {
        settings_.fail(fmt::format(
            "it has no header, and line {} has {} instead of {}; send a header or give `names`",
            sample.line_number(sample.lines.size() - 1), counted(count, "field"),
            names_if_headerless_.size()));
      }
      naming.options.names = names_if_headerless_;
    }
    return make_layout(sample, finding.shape, heading, naming, decoded_->encoding());
  }

  void begin_rows(const std::deque<std::string>& lines, std::size_t first_row) {
    builder_.emplace(layout_, LineReader::Pace::live);
    for (std::size_t index = first_row; index < lines.size(); ++index) {
      chunk_ += lines[index];
      chunk_ += '\n';
    }
  }

  [[noreturn]] void fail_without_rows(const Sample& sample) const {
    settings_.fail(fmt::format("no row with the expected columns in the first {}; the last is '{}'",
                               counted(sample.lines.size(), "line"),
                               excerpt(trimmed(sample.lines.back()))));
  }

  Settings settings_;
  Context context_;
  FileInput input_;
  std::optional<InflatedInput> unpacked_;
  std::vector<std::string> names_if_headerless_;
  LogWatcher log_watcher_;
  FirstRowWatcher watcher_;
  std::optional<DecodedInput> decoded_;
  std::optional<LineReader> lines_;
  Layout layout_;
  std::optional<TableBuilder> builder_;
  std::string chunk_;
};

TableStream::TableStream(int descriptor, const ReadOptions& options,
                         std::vector<std::string> wanted_columns,
                         std::vector<std::string> names_if_headerless, const Context& context)
    : reader_(std::make_unique<Reader>(descriptor, options, std::move(wanted_columns),
                                       std::move(names_if_headerless), context)) {}

TableStream::TableStream(TableStream&&) noexcept = default;
TableStream& TableStream::operator=(TableStream&&) noexcept = default;
TableStream::~TableStream() = default;

void TableStream::await(std::vector<std::string> columns) { reader_->await(std::move(columns)); }

std::optional<Table> TableStream::next() { return reader_->next(); }

}  // namespace hullfit::data
