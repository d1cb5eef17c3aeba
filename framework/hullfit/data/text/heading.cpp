#include <algorithm>
#include <hullfit/data/text/header_line.hpp>
#include <hullfit/data/text/heading.hpp>

namespace hullfit::data {
namespace {

bool is_count(std::string_view text) {
  return !text.empty() && text.size() < 9 && std::ranges::all_of(text, is_digit);
}

class HeadingFinder {
 public:
  HeadingFinder(const Sample& sample, const Body& body, bool has_given_names)
      : lines_(sample.lines),
        shape_(body.shape),
        anchor_(body.anchor),
        has_given_names_(has_given_names) {}

  Heading find() const {
    Heading headerless{.first_row = anchor_};
    std::size_t top = anchor_;  // Where the rows start if a header turns up.
    std::vector<std::size_t> comments;
    std::size_t prose_count = 0;
    bool has_passed_blank = false;
    for (std::size_t index = anchor_ + 1; index-- > 0;) {
      const std::string_view line = lines_[index];
      if (is_blank(index)) {
        has_passed_blank = true;
        if (prose_count > 0) break;
        continue;
      }
      if (is_rule(line)) continue;
      if (shape_.is_comment(line)) {
        if (prose_count == 0) comments.push_back(index);
        continue;
      }
      if (std::optional<Heading> heading = heading_ending_at(index)) {
        heading->first_row = index == anchor_ ? anchor_ + 1 : top;
        return *heading;
      }
      if (index == anchor_ || (prose_count == 0 && may_be_row(index, has_passed_blank))) {
        headerless.first_row = index;
        comments.clear();
        has_passed_blank = false;
      } else {
        if (!headerless.title) headerless.title = index;
        if (has_passed_blank || line.starts_with('[') || ++prose_count > 3) break;
      }
      top = index;
    }
    for (const std::size_t index : comments) {
      if (std::optional<Heading> heading = heading_ending_at(index)) {
        heading->first_row = headerless.first_row;
        return *heading;
      }
    }
    return headerless;
  }

  Heading below(std::size_t names) const {
    Heading heading{.first_row = names + 1, .names = names};
    for (; heading.first_row < anchor_; ++heading.first_row) {
      const std::string_view line = lines_[heading.first_row];
      const std::optional<Fields> cells = header_cells(line, shape_);
      if (!heading.units && cells && holds_units(*cells, shape_)) {
        heading.units = heading.first_row;
      } else if (!is_blank(heading.first_row) && !is_rule(line) && !shape_.is_comment(line)) {
        break;
      }
    }
    return heading;
  }

 private:
  bool is_blank(std::size_t index) const {
    return used_count(split(lines_[index], shape_.delimiter)) == 0 ||
           declares_delimiter(lines_[index]);
  }

  /// The line above, passing rules, or blank lines too.
  std::optional<std::size_t> line_above(std::size_t index, bool passes_blanks) const {
    while (index-- > 0) {
      if (is_blank(index) && !passes_blanks) return std::nullopt;
      if (!is_blank(index) && !is_rule(lines_[index])) return index;
    }
    return std::nullopt;
  }

  /// Whether the line has a name for every column of numbers.
  bool is_full_header(std::optional<std::size_t> index, bool allows_counts) const {
    const std::optional<Fields> cells = index ? header_cells(lines_[*index], shape_) : std::nullopt;
    if (!cells || !covers_numbers(*cells, shape_)) return false;
    const Tally tally = shape_.tally(*cells);
    if (tally.numbers == 0) return tally.texts > 0;
    return allows_counts && tally.starts_with_text && has_only_counts(*cells);
  }

  /// Whether the line would be a full header, but is a comment that reads as prose.
  bool is_remark(std::optional<std::size_t> index, std::size_t below) const {
    return is_full_header(index, true) && shape_.is_comment(lines_[*index]) &&
           is_prose(lines_[*index], lines_[below], shape_);
  }

  bool is_units_line(std::size_t index) const {
    const std::optional<Fields> cells = header_cells(lines_[index], shape_);
    const std::optional<std::size_t> above = line_above(index, false);
    return cells && holds_units(*cells, shape_) && is_full_header(above, true) &&
           !is_remark(above, index);
  }

  bool has_only_counts(const Fields& cells) const {
    return std::ranges::all_of(cells, [](const Field& cell) {
      return is_count(cell.text) || !parse_cell(cell.text, {}).is_numeric();
    });
  }

  /// Channel numbers or years, as in "time,1,2" above rows that are not whole numbers.
  bool has_numbered_names(std::size_t index, const Fields& cells, const Tally& tally) const {
    if (!has_only_counts(cells) || is_count(cells[0].text)) return false;
    if (tally.texts > tally.numbers) return !has_given_names_ && !looks_damaged(cells, shape_);
    if (tally.numbers < 2 || index + 1 == lines_.size()) return false;
    const Fields next = shape_.split(lines_[index + 1]);
    bool has_fraction_below = false;
    for (std::size_t column = 1; column < tally.used; ++column) {
      if (!is_count(cells[column].text) || column >= next.size()) return false;
      const double step =
          parse_cell(cells[column].text, {}).value - parse_cell(cells[1].text, {}).value;
      if (step != static_cast<double>(column - 1)) return false;
      if (next[column].text.find_first_of(".,") != npos) has_fraction_below = true;
    }
    return has_fraction_below;
  }

  std::optional<Heading> heading_ending_at(std::size_t index) const {
    const std::optional<Fields> cells = header_cells(lines_[index], shape_);
    if (!cells) return std::nullopt;
    const std::optional<std::size_t> above = line_above(index, true);
    const std::optional<std::size_t> adjacent = line_above(index, false);
    if (is_units_line(index)) return Heading{.names = adjacent, .units = index};
    const bool is_comment = shape_.is_comment(lines_[index]);
    const bool is_under_header = is_full_header(above, false) && !is_remark(above, index);
    const Tally tally = shape_.tally(*cells);
    if (tally.numbers > 0) {
      if (is_comment || is_under_header || !has_numbered_names(index, *cells, tally)) {
        return std::nullopt;
      }
      return Heading{.names = index, .is_doubtful = true};
    }
    const bool is_title = tally.used == 1 && shape_.numeric_extent() > 1;
    if (tally.texts == 0 || is_title) return std::nullopt;
    if (is_comment) {
      const bool is_key_and_value = cells->front().text.ends_with(':');
      return is_key_and_value ? std::nullopt : std::optional(Heading{.names = index});
    }
    // Under a header and its units, text is a damaged row.
    if (adjacent && is_units_line(*adjacent)) return std::nullopt;
    if (looks_damaged(*cells, shape_)) {
      if (has_given_names_ || is_full_header(above, false)) return std::nullopt;
      return Heading{.names = index, .is_doubtful = true};
    }
    const bool has_rival = is_full_header(adjacent, false) && !shape_.is_comment(lines_[*adjacent]);
    return Heading{.names = index,
                   .rival = has_rival ? adjacent : std::nullopt,
                   .remark = holds_units(*cells, shape_) && is_remark(adjacent, index)
                                 ? adjacent
                                 : std::nullopt};
  }

  bool may_be_row(std::size_t index, bool is_set_apart) const {
    const Fields cells = shape_.split(lines_[index]);
    const Tally tally = shape_.tally(cells);
    if (!tally.starts_with_text) return true;
    if (tally.fields == shape_.fields && tally.texts == 0 && tally.used > 1) return true;
    if (is_set_apart) return false;
    if (starts_like_number(lines_[index]) || 2 * tally.numbers > shape_.numeric_count())
      return true;
    return tally.fields == shape_.fields &&
           (tally.numbers > 0 || (covers_numbers(cells, shape_) && looks_damaged(cells, shape_)));
  }

  const std::vector<std::string_view>& lines_;
  const Shape& shape_;
  std::size_t anchor_;
  bool has_given_names_;
};

}  // namespace

Heading find_heading(const Sample& sample, const Body& body, bool has_given_names) {
  return HeadingFinder(sample, body, has_given_names).find();
}

Heading heading_below(std::size_t names, const Sample& sample, const Body& body) {
  return HeadingFinder(sample, body, false).below(names);
}

}  // namespace hullfit::data
