#include <fmt/core.h>

#include <charconv>
#include <hullfit/report/numbers.hpp>

namespace hullfit::report {
namespace {

/// mantissa·10^exponent
struct Decimal {
  long long mantissa = 0;
  int exponent = 0;
};

Decimal nearest_decimal(double value, int digits) {
  std::string text = fmt::format("{:.{}e}", value, digits - 1);
  std::erase(text, '.');
  const std::size_t mark = text.find('e');
  return {std::stoll(text.substr(0, mark)), std::stoi(text.substr(mark + 1)) - (digits - 1)};
}

std::string spell(Decimal decimal) {
  if (decimal.mantissa == 0) return "0";
  for (; decimal.mantissa % 10 == 0; decimal.mantissa /= 10) ++decimal.exponent;
  const std::string sign = decimal.mantissa < 0 ? "-" : "";
  std::string digits = std::to_string(std::abs(decimal.mantissa));
  const int before_point = static_cast<int>(digits.size()) + decimal.exponent;
  if (before_point < -3 || (decimal.exponent > 0 && before_point > 10)) {
    if (digits.size() > 1) digits.insert(1, ".");
    return fmt::format("{}{}e{}", sign, digits, before_point - 1);
  }
  if (decimal.exponent >= 0)
    return sign + digits + std::string(static_cast<std::size_t>(decimal.exponent), '0');
  if (before_point <= 0)
    return sign + "0." + std::string(static_cast<std::size_t>(-before_point), '0') + digits;
  return sign + digits.insert(static_cast<std::size_t>(before_point), ".");
}

/// `step` is −1 to round down and 1 to round up.
std::string rounded(double value, int digits, int step) {
  if (!std::isfinite(value)) return nearest(value);
  Decimal decimal = nearest_decimal(value, digits);
  const std::string text = spell(decimal);
  double read = value * infinity;
  std::from_chars(text.data(), text.data() + text.size(), read);
  if (step < 0 ? read > value : read < value) {
    // Below a power of ten the digits are ten times finer.
    const bool shrinks = (decimal.mantissa > 0) == (step < 0);
    if (shrinks && std::abs(decimal.mantissa) == std::llround(std::pow(10.0, digits - 1))) {
      decimal = {decimal.mantissa * 10, decimal.exponent - 1};
    }
    decimal.mantissa += step;
  }
  return spell(decimal);
}

}  // namespace

std::string rounded_down(double value, int digits) { return rounded(value, digits, -1); }
std::string rounded_up(double value, int digits) { return rounded(value, digits, 1); }

int digits_for(Interval interval) {
  if (!interval.is_bounded()) return 6;
  const double ratio = interval.magnitude() / interval.width();
  // Ends that differ only by rounding show a point, for which more digits say nothing.
  if (!(ratio < 1e13))
    return static_cast<int>(std::clamp(std::log10(interval.magnitude()) + 4, 6.0, 13.0));
  return std::clamp(static_cast<int>(std::log10(ratio)) + 4, 5, 17);
}

std::string outward(Interval interval) {
  const int digits = digits_for(interval);
  return fmt::format("[{}, {}]", rounded_down(interval.lower, digits),
                     rounded_up(interval.upper, digits));
}

std::string inward(Interval interval, int digits) {
  const bool is_narrow = interval.width() < interval.magnitude() * std::pow(10.0, 1 - digits);
  const auto end = [&](double value, int step) {
    return is_narrow ? nearest(value, digits) : rounded(value, digits, step);
  };
  return fmt::format("[{}, {}]", end(interval.lower, 1), end(interval.upper, -1));
}

std::string nearest(double value, int digits) {
  if (std::isnan(value)) return "-";
  if (std::isinf(value)) return value > 0 ? "inf" : "-inf";
  return spell(nearest_decimal(value, digits));
}

}  // namespace hullfit::report
