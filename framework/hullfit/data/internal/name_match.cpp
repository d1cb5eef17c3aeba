#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>

#include <algorithm>
#include <cstdint>
#include <hullfit/data/internal/name_match.hpp>
#include <hullfit/data/spelling.hpp>
#include <hullfit/data/text/fields.hpp>
#include <hullfit/data/text/units.hpp>

namespace hullfit::data {
namespace {

/// Each allows what those before it do.
enum class Leniency { padding, glyphs, letter_case };

std::string normalised(std::string_view name, Leniency leniency) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* normalizer =
      leniency == Leniency::padding  ? icu::Normalizer2::getNFCInstance(status)
      : leniency == Leniency::glyphs ? icu::Normalizer2::getNFKCInstance(status)
                                     : icu::Normalizer2::getNFKCCasefoldInstance(status);
  if (normalizer == nullptr) return std::string(name);
  std::string normal;
  icu::StringByteSink<std::string> sink(&normal);
  normalizer->normalizeUTF8(0, {name.data(), static_cast<std::int32_t>(name.size())}, sink, nullptr,
                            status);
  return normal;
}

std::string key_of(std::string_view name, Leniency leniency) {
  std::string key;
  for (const char letter : normalised(name, leniency)) {
    if (letter != ' ' && letter != '\t') {
      key += letter;
    } else if (!key.empty() && key.back() != ' ') {
      key += ' ';
    }
  }
  if (key.ends_with(' ')) key.pop_back();
  return key;
}

using Positions = std::vector<std::size_t>;

template <class Predicate>
Positions positions_where(const std::vector<std::string>& names, Predicate fits) {
  Positions positions;
  for (std::size_t index = 0; index < names.size(); ++index) {
    if (fits(names[index])) positions.push_back(index);
  }
  return positions;
}

Positions matches_by(Leniency leniency, const std::vector<std::string>& names,
                     std::string_view wanted) {
  const std::string key = key_of(wanted, leniency);
  return positions_where(names, [&](const auto& name) { return key_of(name, leniency) == key; });
}

Positions matches_in_own_case(const std::vector<std::string>& names, std::string_view wanted) {
  const Positions exact = positions_where(names, [&](const auto& name) { return name == wanted; });
  return exact.empty() ? matches_by(Leniency::glyphs, names, wanted) : exact;
}

Positions matches_without_unit(Leniency leniency, const std::vector<std::string>& names,
                               std::string_view wanted) {
  // Beside V(out), the bracket of V(in) holds no inches.
  const auto is_sibling = [&](const std::string& name) {
    return name.starts_with(std::string(wanted) + '(') && without_unit(name) == name;
  };
  if (std::ranges::any_of(names, is_sibling)) return {};
  const std::string key = key_of(wanted, leniency);
  return positions_where(names, [&](const std::string& name) {
    return without_unit(name) != name && key_of(without_unit(name), leniency) == key;
  });
}

bool has_capital(std::string_view name) { return lower_case(name) != name; }

}  // namespace

Positions best_matches(const std::vector<std::string>& names, std::string_view wanted) {
  const Positions matches = matches_in_own_case(names, wanted);
  return matches.empty() ? matches_by(Leniency::letter_case, names, wanted) : matches;
}

Positions matching_columns(const std::vector<std::string>& names, std::string_view wanted) {
  Positions matches = matches_in_own_case(names, wanted);
  if (matches.empty()) matches = matches_without_unit(Leniency::glyphs, names, wanted);
  if (matches.empty()) matches = matches_by(Leniency::letter_case, names, wanted);
  if (matches.empty() && !is_symbol(wanted))
    matches = matches_without_unit(Leniency::letter_case, names, wanted);
  if (matches.empty()) matches = matches_in_own_case(names, without_unit(wanted));
  return matches;
}

std::string_view without_unit(std::string_view name) {
  if (!name.ends_with(')') && !name.ends_with(']')) return name;
  const std::size_t open = name.rfind(name.back() == ')' ? '(' : '[');
  if (open == npos) return name;
  const std::string_view stem = trimmed(name.substr(0, open));
  const bool has_unit = !stem.empty() && (name[open - 1] == ' ' ||
                                          is_unit(name.substr(open + 1, name.size() - open - 2)));
  return has_unit ? stem : name;
}

bool leaves_out_unit(std::string_view name, const std::vector<std::string>& columns) {
  return best_matches(columns, name).empty() && !matching_columns(columns, name).empty();
}

bool may_differ_in_meaning(std::string_view name, std::string_view column) {
  const std::string own = key_of(name, Leniency::padding);
  const std::string other = key_of(column, Leniency::padding);
  if (own == other || other.ends_with('.' + own)) return false;
  // Where both have capitals these were chosen, as in P_mW and P_MW.
  return lower_case(own) != lower_case(other) || is_symbol(own) ||
         (has_capital(own) && has_capital(other));
}

std::string positional_name(std::size_t column) { return 'c' + std::to_string(column + 1); }

}  // namespace hullfit::data
