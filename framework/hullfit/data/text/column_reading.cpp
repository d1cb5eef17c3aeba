#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <hullfit/data/internal/dates.hpp>
#include <hullfit/data/internal/gap.hpp>
#include <hullfit/data/text/column_reading.hpp>

namespace hullfit::data {
namespace {

constexpr unsigned undecided = bit(Spelling::undecided_point) | bit(Spelling::undecided_comma);
constexpr unsigned any_number = bit(Spelling::time_of_day) - 1;
constexpr unsigned any_date = bit(Spelling::infinite) - bit(Spelling::plain_date);

class ColumnReader {
 public:
  ColumnReader(std::string_view name, std::span<double> values, Evidence& evidence,
               const FileEvidence& file)
      : name_(name), values_(values), evidence_(evidence), file_(file) {}

  Reading read() {
    constexpr unsigned time = bit(Spelling::time_of_day);
    if (has(any_number) && has(any_date | time)) {
      report_clash(any_number, any_date | time, "a column holds numbers or times, not both");
    } else if (has(any_date) && has(time)) {
      report_clash(any_date, time, "only one of them has a date");
    } else if (has(any_date)) {
      reading_.kind = "date";
      settle_dates();
    } else if (has(time)) {
      reading_.kind = "time";
      note_midnight();
    } else {
      settle_numbers();
    }
    return reading_;
  }

 private:
  bool has(unsigned spellings) const { return (evidence_.spellings & spellings) != 0; }

  const Evidence::Example& example(unsigned spellings) const {
    return *std::ranges::find_if(evidence_.examples, [&](const Evidence::Example& other) {
      return (bit(other.spelling) & spellings) != 0;
    });
  }

  std::string about(const Evidence::Example& cell, std::string_view remark) const {
    return fmt::format("{}, {} {}, column '{}': '{}' {}", file_.source, file_.line_word, cell.line,
                       name_, cell.text, remark);
  }

  void report_clash(unsigned one, unsigned other, std::string_view advice) {
    const auto [first, second] =
        std::minmax(example(one), example(other),
                    [](const auto& left, const auto& right) { return left.line < right.line; });
    reading_.problem = about(second, fmt::format("does not go with '{}' on {} {}; {}", first.text,
                                                 file_.line_word, first.line, advice));
  }

  void note_midnight() {
    const auto falls_back = [](double before, double after) {
      return before - after > seconds_per_day / 2.0;
    };
    if (std::ranges::adjacent_find(values_, falls_back) == values_.end()) return;
    reading_.note =
        fmt::format("{}: column '{}' passes midnight, where its seconds start again from 0",
                    file_.source, name_);
  }

  void settle_dates() {
    constexpr std::string_view advice = "set `dates` to day-first or month-first";
    constexpr unsigned day_first = bit(Spelling::day_first_date);
    constexpr unsigned month_first = bit(Spelling::month_first_date);
    constexpr unsigned open = bit(Spelling::undecided_date);
    if (has(day_first) && has(month_first)) {
      report_clash(day_first, month_first, advice);
    } else if (has(bit(Spelling::doubtful_date)) || (has(open) && !has(day_first | month_first))) {
      reading_.problem = about(example(bit(Spelling::doubtful_date) | open),
                               fmt::format("does not show which part is the day; {}", advice));
    } else if (has(open) && has(month_first) && has(bit(Spelling::plain_date))) {
      report_clash(open, bit(Spelling::plain_date), advice);
    } else if (has(open) && has(month_first)) {
      for (double& value : values_) {
        if (!std::isnan(value)) value = exchange_day_and_month(value);
      }
      for (const auto& [row, value] : evidence_.month_first_values) values_[row] = value;
    }
  }

  void settle_numbers() {
    constexpr unsigned point = bit(Spelling::decimal_point);
    constexpr unsigned comma = bit(Spelling::decimal_comma);
    if (has(point) && has(comma)) {
      report_clash(point, comma, "set `decimal` to point or comma");
      return;
    }
    if (!has(undecided)) return;
    Evidence::Example first = example(undecided);
    char decimal = has(point) ? '.' : ',';
    if (!has(point | comma)) decimal = borrow_decimal();
    if (decimal == 0) {
      reading_.problem = about(
          first, "may be a fraction or thousands; set `decimal` to point or comma to say which");
      return;
    }
    const Spelling grouped = decimal == '.' ? Spelling::undecided_comma : Spelling::undecided_point;
    if (evidence_.has(grouped)) {
      reading_.note = about(example(bit(grouped)),
                            fmt::format("was read as thousands, since the decimal mark is a {}",
                                        decimal == '.' ? "point" : "comma"));
    }
    rewrite_undecided(decimal);
    first.spelling = decimal == '.' ? Spelling::decimal_point : Spelling::decimal_comma;
    if (!evidence_.has(first.spelling)) evidence_.examples.push_back(first);
    evidence_.spellings |= bit(first.spelling);
  }

  /// For a column that does not show its own decimal mark. 0 if it stays in doubt.
  char borrow_decimal() const {
    const bool has_points = evidence_.has(Spelling::undecided_point);
    if (has_points && evidence_.has(Spelling::undecided_comma)) return 0;
    const char mark = has_points ? '.' : ',';
    // Grouping leaves numbers below 1000 bare, while three fixed decimals leave none so.
    const bool has_bare = evidence_.has(Spelling::whole_number);
    if (file_.decimal == mark) return mark;
    if (file_.decimal != 0) {
      return has_bare || (mark == ',' && file_.delimiter == ',') ? file_.decimal : '\0';
    }
    return has_points && !(has_bare && file_.delimiter == ';') ? '.' : '\0';
  }

  void rewrite_undecided(char decimal) {
    const Gap fraction = decimal == '.' ? Gap::undecided_point : Gap::undecided_comma;
    for (double& value : values_) {
      if (!std::isnan(value) || gap_of(value) < Gap::undecided_point) continue;
      const std::uint32_t digits = detail_of(value) / 2;
      // One division of exact operands rounds as reading the text would.
      const double size = gap_of(value) == fraction ? digits / 1000.0 : digits;
      value = detail_of(value) % 2 == 1 ? -size : size;
    }
  }

  std::string_view name_;
  std::span<double> values_;
  Evidence& evidence_;
  const FileEvidence& file_;
  Reading reading_;
};

}  // namespace

Reading settle_column(std::string_view name, std::span<double> values, Evidence& evidence,
                      const FileEvidence& file) {
  return ColumnReader(name, values, evidence, file).read();
}

}  // namespace hullfit::data
