#include <algorithm>
#include <hullfit/data/text/footer.hpp>
#include <hullfit/data/text/header_line.hpp>
#include <hullfit/data/text/stray_nuls.hpp>

namespace hullfit::data {
namespace {

bool is_summary(const Fields& cells) {
  constexpr std::string_view words =
      " total totals sum mean average avg median min max minimum maximum std stdev count summe "
      "gesamt mittelwert moyenne ";
  const auto first = std::ranges::find_if(cells, [](Field cell) { return !cell.text.empty(); });
  std::string word = lower_case(first->text);
  if (word.ends_with(':')) word.pop_back();
  return is_listed(word, words);
}

enum class Verdict { row, footer, footer_if_set_apart };

Verdict judge(std::string_view line, const Fields& cells, const Layout& layout) {
  const Shape& shape = layout.shape;
  const Tally tally = shape.tally(cells);
  if (is_rule(line)) return Verdict::footer;
  if (!tally.starts_with_text || starts_like_number(line)) return Verdict::row;
  if (is_summary(cells)) return Verdict::footer;
  const bool has_row_width =
      tally.fields >= layout.least_fields && tally.used <= layout.column_count();
  if (tally.numbers > 0) return has_row_width ? Verdict::row : Verdict::footer_if_set_apart;
  if (has_row_width && covers_numbers(cells, shape) &&
      (looks_damaged(cells, shape) || (shape.delimiter != whitespace && tally.used > 1))) {
    return Verdict::row;
  }
  // One word may be a logger's complaint, or a row cut short after its label.
  const std::string_view text = trimmed(line);
  const bool is_marker =
      text.starts_with("```") || text == "\x1a" || is_listed(lower_case(text), " end eof [end] ");
  const bool is_prose = shape.role(0) != Role::text && text.find(' ') != npos &&
                        std::ranges::none_of(text, is_digit) &&
                        (!has_row_width || (tally.used == 1 && layout.least_fields > 1));
  return is_marker || is_prose ? Verdict::footer : Verdict::footer_if_set_apart;
}

}  // namespace

std::size_t find_footer(std::string_view chunk, const Layout& layout) {
  if (layout.translator) return chunk.size();  // It knows best what is no row.
  std::deque<std::string> cleaned;
  std::size_t footer = chunk.size();
  std::size_t candidate = chunk.size();
  for (std::size_t end = chunk.size(); end > 0;) {
    const std::size_t start = end < 2 ? 0 : chunk.rfind('\n', end - 2) + 1;
    const std::string_view line = without_stray_nuls(chunk.substr(start, end - 1 - start), cleaned);
    end = start;
    const Fields cells = split(line, layout.shape.delimiter);
    if (used_count(cells) == 0) footer = candidate;
    if (used_count(cells) == 0 || layout.shape.is_comment(line)) continue;
    const Verdict verdict = judge(line, cells, layout);
    if (verdict == Verdict::row) break;
    if (verdict == Verdict::footer && footer == candidate) footer = start;
    candidate = start;
  }
  return footer;
}

}  // namespace hullfit::data
