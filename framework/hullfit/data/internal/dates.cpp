#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <array>
#include <chrono>
#include <cmath>
#include <hullfit/data/digits.hpp>
#include <hullfit/data/internal/dates.hpp>
#include <hullfit/data/text/fields.hpp>

namespace hullfit::data {
namespace {

namespace chrono = std::chrono;

struct Numeral {
  int value = 0;
  std::size_t count = 0;
};

class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  bool is_done() const { return rest_.empty(); }

  Numeral digits(std::size_t most) {
    Numeral digits;
    for (; digits.count < most && !is_done() && is_digit(rest_[0]); ++digits.count) {
      digits.value = digits.value * 10 + (rest_[0] - '0');
      rest_.remove_prefix(1);
    }
    return digits;
  }

  /// Takes one of `letters` and returns it, or returns 0.
  char take(std::string_view letters) {
    for (const char letter : letters) {
      if (!rest_.starts_with(letter)) continue;
      rest_.remove_prefix(1);
      return letter;
    }
    return 0;
  }

  template <class Predicate>
  std::string_view span(Predicate belongs) {
    std::size_t size = 0;
    while (size < rest_.size() && belongs(rest_[size])) {
      ++size;
    }
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  std::string word() { return lower_case(span(is_letter)); }

 private:
  std::string_view rest_;
};

int month_number(std::string_view word) {
  constexpr std::array<std::string_view, 12> months{
      "january", "february", "march",     "april",   "may",      "june",
      "july",    "august",   "september", "october", "november", "december"};
  for (std::size_t index = 0; index < months.size() && word.size() >= 3; ++index) {
    if (months[index].starts_with(word)) return static_cast<int>(index) + 1;
  }
  return 0;
}

struct Date {
  int year;
  int month;
  int day;
  Spelling spelling = Spelling::plain_date;
};

std::optional<int> days_since_1970(const Date& date) {
  if (date.month > 12 || date.day > 31) return std::nullopt;
  const chrono::year_month_day calendar = chrono::year(date.year) / date.month / date.day;
  if (!calendar.ok()) return std::nullopt;
  return static_cast<int>(chrono::sys_days(calendar).time_since_epoch().count());
}

chrono::year_month_day calendar_of(int days) { return chrono::sys_days(chrono::days(days)); }

/// Two digits stand for 1969 to 2068, as in POSIX.
int full_year(Numeral year) {
  return year.count == 4 ? year.value : year.value + (year.value < 69 ? 2000 : 1900);
}

Date order_date(int first, int second, Numeral year, DateOrder order) {
  Date date{full_year(year), second, first};
  if (order == DateOrder::month_first || (order == DateOrder::unknown && second > 12)) {
    std::swap(date.day, date.month);
  }
  if (order != DateOrder::unknown) return date;
  if (year.count == 2) {
    date.spelling = Spelling::doubtful_date;
  } else if (first > 12) {
    date.spelling = Spelling::day_first_date;
  } else if (second > 12) {
    date.spelling = Spelling::month_first_date;
  } else {
    date.spelling = first == second ? Spelling::symmetric_date : Spelling::undecided_date;
  }
  return date;
}

std::optional<Date> scan_date(Scanner& scanner, DateOrder order) {
  const Numeral first = scanner.digits(4);
  if (first.count == 0) {  // Feb 1, 2024
    const int month = month_number(scanner.word());
    scanner.take(" ");
    const Numeral day = scanner.digits(2);
    scanner.take(",");
    if (month == 0 || scanner.take(" ") == 0) return std::nullopt;
    const Numeral year = scanner.digits(4);
    return year.count == 4 ? std::optional(Date{year.value, month, day.value}) : std::nullopt;
  }
  const char separator = scanner.take("-/. ");
  if (separator == 0 || first.count == 3) return std::nullopt;
  const Numeral second = scanner.digits(2);
  const bool is_named = second.count == 0;
  const int month = is_named ? month_number(scanner.word()) : second.value;
  if ((separator == ' ' && !is_named) || scanner.take({&separator, 1}) == 0) return std::nullopt;
  const Numeral third = scanner.digits(first.count == 4 ? 2 : 4);
  if (first.count == 4) return Date{first.value, month, third.value};
  if (third.count != 2 && third.count != 4) return std::nullopt;
  if (is_named) return Date{full_year(third), month, first.value};
  return order_date(first.value, month, third, order);
}

struct Time {
  long long seconds = 0;
  std::string_view fraction;
};

/// Applies what may follow a time: AM or PM, and the offset from UTC.
bool scan_time_suffix(Scanner& scanner, int hours, Time& time) {
  scanner.take(" ");
  std::string word = scanner.word();
  if (word == "am" || word == "pm") {
    if (hours < 1 || hours > 12) return false;
    time.seconds += (hours % 12 + (word == "pm" ? 12 : 0) - hours) * 3600LL;
    scanner.take(" ");
    word = scanner.word();
  }
  if (!word.empty() && !is_listed(word, " z utc gmt ")) return false;
  if (const char sign = scanner.take("+-"); sign != 0) {
    const Numeral offset_hours = scanner.digits(2);
    scanner.take(":");
    const int minutes = offset_hours.value * 60 + scanner.digits(2).value;
    if (offset_hours.count != 2 || offset_hours.value > 14) return false;
    time.seconds += minutes * (sign == '+' ? -60LL : 60LL);
  }
  return scanner.is_done();
}

std::optional<Time> scan_time(Scanner& scanner, bool follows_date) {
  const Numeral hours = scanner.digits(follows_date ? 2 : 6);
  if (hours.count == 0 || scanner.take(":") == 0) return std::nullopt;
  const Numeral minutes = scanner.digits(2);
  if (minutes.count != 2 || minutes.value > 59) return std::nullopt;
  Time time{hours.value * 60LL + minutes.value};
  const bool has_seconds = scanner.take(":") != 0;
  const Numeral seconds = scanner.digits(has_seconds ? 2 : 0);
  if ((has_seconds && seconds.count != 2) || seconds.value > 60) return std::nullopt;
  if (scanner.take(".,") != 0) {
    time.fraction = scanner.span(is_digit);
    if (time.fraction.empty()) return std::nullopt;
  }
  const bool is_stopwatch = !has_seconds && !time.fraction.empty();  // 12:34.5 is minutes:seconds.
  if (follows_date && (is_stopwatch || hours.value > 24)) return std::nullopt;
  if (!is_stopwatch) time.seconds = time.seconds * 60 + seconds.value;
  return scan_time_suffix(scanner, hours.value, time) ? std::optional(time) : std::nullopt;
}

/// The seconds are written out as one decimal, so that they are rounded once.
Cell cell_of(Spelling spelling, Time time) {
  std::string fraction(time.fraction.substr(0, time.fraction.find_last_not_of('0') + 1));
  if (fraction.empty()) return {spelling, static_cast<double>(time.seconds)};
  const bool is_negative = time.seconds < 0;
  if (is_negative) {  // −5 + 0.25 is −(4 + 0.75).
    for (char& digit : fraction) digit = static_cast<char>('9' - digit + '0');
    ++fraction.back();
  }
  const std::string text =
      fmt::format("{}.{}", is_negative ? -time.seconds - 1 : time.seconds, fraction);
  double size = 0;
  fast_float::from_chars(text.data(), text.data() + text.size(), size);
  return {spelling, is_negative ? -size : size, digits_of(text, size)};
}

Time after_days(int days, Time time) {
  time.seconds += static_cast<long long>(days) * seconds_per_day;
  return time;
}

/// Moving a rounded fraction by whole days rounds it again if it passes a power of two, and a
/// fraction that rounds up to midnight changes the day. The cell then keeps the other reading too.
void prepare_for_exchange(Cell& cell, const Date& date, Time time) {
  Cell other = cell;
  if (date.spelling == Spelling::undecided_date) {
    const int days = days_since_1970({date.year, date.day, date.month}).value();
    other = cell_of(date.spelling, after_days(days, time));
  }
  cell.digits = mixed(cell.digits, other.digits);
  if (exchange_day_and_month(cell.value) != other.value) cell.month_first_value = other.value;
}

}  // namespace

std::optional<Cell> parse_moment(std::string_view text, DateOrder order) {
  if (text.size() < 4 || text.size() > 64) return std::nullopt;
  Scanner scanner(text);
  const bool is_negative = scanner.take("-") != 0;  // Only a duration can be.
  if (const auto time = scan_time(scanner, false)) {
    Cell cell = cell_of(Spelling::time_of_day, *time);
    if (is_negative) cell.value = 0 - cell.value;
    return cell;
  }
  scanner = Scanner(text);
  const std::optional<Date> date = scan_date(scanner, order);
  const std::optional<int> days = date ? days_since_1970(*date) : std::nullopt;
  if (!days) return std::nullopt;
  std::optional<Time> time = Time{};
  if (!scanner.is_done()) {
    scanner.take(",");
    if (scanner.take(" T_") == 0) return std::nullopt;
    scanner.take(" ");
    time = scan_time(scanner, true);
    if (!time) return std::nullopt;
  }
  // Exchanging day and month later needs the moment to stay inside the day that was written.
  const bool leaves_day = time->seconds < 0 || time->seconds >= seconds_per_day;
  const bool has_open_order =
      date->spelling > Spelling::plain_date && date->spelling != Spelling::day_first_date;
  Cell cell = cell_of(leaves_day && has_open_order ? Spelling::doubtful_date : date->spelling,
                      after_days(*days, *time));
  if (has_open_order && cell.spelling != Spelling::doubtful_date && !time->fraction.empty())
    prepare_for_exchange(cell, *date, *time);
  return cell;
}

double exchange_day_and_month(double seconds) {
  const auto days = static_cast<int>(std::floor(seconds / seconds_per_day));
  const chrono::year_month_day date = calendar_of(days);
  const std::optional<int> exchanged =
      days_since_1970({int(date.year()), static_cast<int>(unsigned(date.day())),
                       static_cast<int>(unsigned(date.month()))});
  return seconds + static_cast<double>(exchanged.value_or(days) - days) * seconds_per_day;
}

std::string format_moment(int whole_days, double seconds, bool with_date) {
  constexpr long long per_second = 1'000'000;
  constexpr long long per_day = per_second * seconds_per_day;
  long long micro = std::llround(seconds * per_second);
  std::string text;
  if (with_date) {
    const chrono::year_month_day date = calendar_of(whole_days + static_cast<int>(micro / per_day));
    micro %= per_day;
    text = fmt::format("{:04}-{:02}-{:02}", int(date.year()), unsigned(date.month()),
                       unsigned(date.day()));
    if (micro == 0) return text;
    text += ' ';
  } else {
    micro += whole_days * per_day;
  }
  const long long whole = micro / per_second;
  text += fmt::format("{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
  if (micro % per_second == 0) return text;
  text += fmt::format(".{:06}", micro % per_second);
  return text.substr(0, text.find_last_not_of('0') + 1);
}

}  // namespace hullfit::data
