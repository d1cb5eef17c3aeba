#include <algorithm>
#include <hullfit/host/node.hpp>
#include <hullfit/host/share.hpp>

namespace hullfit::host {

std::optional<Share> Share::parse(std::string_view text) {
  if (!text.ends_with('%')) return std::nullopt;
  text.remove_suffix(text.ends_with(" %") ? 2 : 1);
  const std::size_t point = std::min(text.find('.'), text.size());
  std::string digits(text);
  digits.erase(point, 1);
  if (digits.empty() || digits.find_first_not_of("0123456789") != std::string::npos)
    return std::nullopt;
  // Moving the point two places left must leave only zeros before it.
  digits.insert(0, "00");
  if (digits.find_first_not_of('0') < point) return std::nullopt;
  Share share;
  share.digits_ = digits.substr(point);
  return share;
}

// Long multiplication, keeping only what is carried past the point.
std::size_t Share::of(std::size_t count) const {
  std::size_t carry = 0;
  for (auto digit = digits_.rbegin(); digit != digits_.rend(); ++digit)
    carry = (static_cast<std::size_t>(*digit - '0') * count + carry) / 10;
  return carry;
}

double Share::fraction() const { return parse_number("0." + digits_).value_or(0); }

}  // namespace hullfit::host
