// Follows YAML's tokens just far enough to know which quote marks open a scalar.
#include <fmt/core.h>

#include <algorithm>
#include <hullfit/host/yaml_text.hpp>

namespace hullfit::host {
namespace {

constexpr std::size_t npos = std::string_view::npos;

bool is_one_of(char letter, std::string_view letters) { return letters.find(letter) != npos; }
bool is_blank(char letter) { return is_one_of(letter, " \t\n"); }

class QuoteChecker {
 public:
  QuoteChecker(std::string_view text, const std::shared_ptr<const Origin>& origin)
      : text_(text), origin_(origin) {}

  void check() {
    while (next_ < text_.size()) pass_token();
  }

 private:
  /// The text is taken to end with a line feed.
  char at(std::size_t position) const { return position < text_.size() ? text_[position] : '\n'; }
  std::size_t find(std::string_view letters, std::size_t from) const {
    return std::min(text_.find_first_of(letters, from), text_.size());
  }
  std::size_t skip(std::string_view letters, std::size_t from) const {
    return std::min(text_.find_first_not_of(letters, from), text_.size());
  }
  /// From 0.
  int column_of(std::size_t position) const {
    return static_cast<int>(position - (text_.substr(0, position).rfind('\n') + 1));
  }
  int line_of(std::size_t position) const {
    return static_cast<int>(std::ranges::count(text_.substr(0, position), '\n')) + 1;
  }

  bool is_indicator(std::size_t position, char sign) const {
    return at(position) == sign && is_blank(at(position + 1));
  }
  bool is_document_marker(std::size_t position) const {
    const std::string_view start = text_.substr(position, 3);
    return (start == "---" || start == "...") && (position == 0 || at(position - 1) == '\n') &&
           is_blank(at(position + 3));
  }

  void pass_token() {
    const char first = at(next_);
    if (first == '#') {
      next_ = find("\n", next_);
    } else if (is_document_marker(next_)) {
      next_ += 3;
      owner_ = -1;
    } else if (is_blank(first) || first == ',' || (first == ':' && brackets_ > 0)) {
      if (first == '\n' && brackets_ == 0) node_start_ = npos;
      if (first == '\n') line_start_ = next_ + 1;
      ++next_;
    } else if (is_indicator(next_, '-') || is_indicator(next_, '?') || is_indicator(next_, ':')) {
      // A key's column is that of its start, which is on the colon's line.
      const std::size_t start = first == ':' ? std::min(node_start_, next_) : next_;
      if (brackets_ == 0) owner_ = static_cast<int>(std::max(start, line_start_) - line_start_);
      node_start_ = npos;
      ++next_;
    } else {
      node_start_ = std::min(node_start_, next_);
      pass_part_of_node(first);
    }
  }

  void pass_part_of_node(char first) {
    if (is_one_of(first, "[{]}")) {
      brackets_ = std::max(0, brackets_ + (is_one_of(first, "[{") ? 1 : -1));
      ++next_;
    } else if (is_one_of(first, "&*!")) {
      next_ = find(" \t\n,]}", next_);
    } else if (is_one_of(first, "\"'")) {
      pass_quoted();
    } else if (is_one_of(first, "|>") && brackets_ == 0) {
      next_ = find("\n", next_);
      while (goes_on_below()) next_ = find("\n", skip(" \t\n", next_));
    } else {
      pass_plain();
    }
  }

  /// At a line's end: whether the next line with text belongs to the same value.
  bool goes_on_below() const {
    const std::size_t start = skip(" \t\n", next_);
    return start < text_.size() && !is_document_marker(start) &&
           (brackets_ > 0 || column_of(start) > owner_);
  }

  /// Within text that has no quotes around it, quote marks are letters like any other.
  void pass_plain() {
    for (++next_; next_ < text_.size(); ++next_) {
      const char letter = at(next_);
      if (is_indicator(next_, ':') || (letter == '#' && is_blank(at(next_ - 1))) ||
          (brackets_ > 0 && is_one_of(letter, ",[]{}")))
        return;
      if (letter != '\n') continue;
      if (!goes_on_below()) return;
      next_ = skip(" \t\n", next_) - 1;
    }
  }

  std::size_t closing_quote() const {
    const char quote = at(next_);
    for (std::size_t i = next_ + 1; i < text_.size(); ++i) {
      if (quote == '"' ? at(i) == '\\' : at(i) == quote && at(i + 1) == quote) {
        ++i;
      } else if (at(i) == quote) {
        return i;
      }
    }
    return npos;
  }

  /// Whether a line's text, from `start` to `end`, is more of the pipeline and not of one value.
  /// An equation may go on with a minus sign, but then it is indented further.
  bool reads_as_structure(std::size_t start, std::size_t end) const {
    for (std::size_t i = start; i < end; ++i) {
      if (is_indicator(i, ':')) return true;
    }
    return at(start) == '#' || is_document_marker(start) ||
           (is_indicator(start, '-') && column_of(start) <= owner_);
  }

  void pass_quoted() {
    const std::size_t close = closing_quote();
    if (close == npos) fail("is never closed");
    const std::string_view quoted = text_.substr(0, close);
    const std::size_t first_break = quoted.find('\n', next_);
    for (std::size_t end = first_break; end < close;) {
      const std::size_t start = skip(" \t\n", end);
      end = find("\n", start);
      if (reads_as_structure(start, std::min(end, close)))
        fail(fmt::format("is not closed on its line, and would take in line {}", line_of(start)));
    }
    const char follower = at(skip(" \t", close + 1));
    const bool may_be_key = first_break == npos || brackets_ > 0;
    if (!is_one_of(follower, may_be_key ? "\n#,]}:" : "\n#,]}")) {
      fail(fmt::format("runs to line {}, column {}, where more text follows", line_of(close),
                       column_of(close) + 1));
    }
    next_ = close + 1;
  }

  [[noreturn]] void fail(const std::string& cause) const {
    const std::string_view line = text_.substr(next_, find("\n", next_) - next_);
    const char quote = line.front();
    std::string advice = fmt::format("end the text with {}", quote);
    if (quote == '"' && line.find("\\\"") != npos) {
      advice = "\\\" does not close it, so use single quotes around text with backslashes";
    } else if (line.find(quote, 1) != npos) {
      advice += fmt::format(", and write {} for one inside it", quote == '"' ? "\\\"" : "''");
    }
    Node{.origin = origin_, .line = line_of(next_), .column = column_of(next_) + 1}.fail(
        fmt::format("the quote that opens here {}; {}", cause, advice));
  }

  std::string_view text_;
  const std::shared_ptr<const Origin>& origin_;
  std::size_t next_ = 0;
  std::size_t line_start_ = 0;
  /// Where the latest key or value began, with its anchor or tag.
  std::size_t node_start_ = npos;
  /// The column of the key or dash that the current value belongs to.
  int owner_ = -1;
  int brackets_ = 0;
};

}  // namespace

void refuse_open_quotes(std::string_view text, const std::shared_ptr<const Origin>& origin) {
  QuoteChecker(text, origin).check();
}

}  // namespace hullfit::host
