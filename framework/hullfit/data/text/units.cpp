#include <algorithm>
#include <array>
#include <hullfit/data/text/encoding.hpp>
#include <hullfit/data/text/fields.hpp>
#include <hullfit/data/text/units.hpp>

namespace hullfit::data {
namespace {

constexpr std::string_view symbols =
    " s m g A K V W J N C F H T S L l Hz Pa Ω Ω Ohm ohm Wb eV Wh Ah VA var Nm bar mol rad lm lx Gy "
    "Sv Bq B Torr Vpp Vrms Arms sec strain с м г А В Вт Гц Па Ом Н ";

constexpr std::array<std::string_view, 15> prefixes{"f", "p", "n", "u", "µ", "μ", "m", "c",
                                                    "d", "h", "k", "M", "G", "м", "к"};

constexpr std::string_view words =
    " % ‰ ° °c °f °k ºc ℃ deg degc degf degk degree celsius fahrenheit kelvin second sec min "
    "minute h hr hour day year volt amp ampere watt ohm hertz newton pascal joule meter metre gram "
    "liter litre radian millisecond millivolt rpm rev psi psig psia atm mmhg in inch ft lb lbf mph "
    "lux dps bpm gal gpm sccm slpm db dbm dbv ppm ppb percent pct %rh count pcs px pixel lsb a.u. "
    "au arb "
    "unitless dimensionless sample sequence date utc hh:mm hh:mm:ss yyyy-mm-dd eur usd € $ ";

bool is_simple_unit(std::string_view text) {
  for (const std::string_view power : {"²", "³"}) {
    if (text.ends_with(power)) text.remove_suffix(power.size());
  }
  text = text.substr(0, text.find('^'));
  if (text == "m2" || text == "m3" || text == "s2" || text == "cm2" || text == "cm3") return true;
  const std::string lower = lower_case(text);
  if (is_listed(text, symbols) || is_listed(lower, words)) return true;
  if (lower.size() > 3 && lower.ends_with('s') &&
      is_listed(lower.substr(0, lower.size() - 1), words)) {
    return true;
  }
  return std::ranges::any_of(prefixes, [&](std::string_view prefix) {
    return text.starts_with(prefix) && is_listed(text.substr(prefix.size()), symbols);
  });
}

}  // namespace

bool is_unit(std::string_view text) {
  if (text.empty() || text.size() > 32) return false;
  if ((text.front() == '(' && text.back() == ')') || (text.front() == '[' && text.back() == ']')) {
    const std::string inside = lower_case(text.substr(1, text.size() - 2));
    if (is_listed(inside, " null nan na n/a missing err error invalid ")) return false;
    return !starts_like_number(inside) || inside == "1" || inside.starts_with("1/");
  }
  const std::string decoded = to_utf8(text, guess_code_page(text));
  std::string_view rest = decoded;
  if (rest.starts_with("1/")) rest.remove_prefix(2);
  while (true) {
    const std::size_t dot = rest.find("·");
    const std::size_t stop = std::min(dot, rest.find_first_of("/* "));
    if (!is_simple_unit(rest.substr(0, stop))) return false;
    if (stop == npos) return true;
    rest.remove_prefix(stop + (stop == dot ? std::string_view("·").size() : 1));
  }
}

}  // namespace hullfit::data
