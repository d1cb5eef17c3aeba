#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>

#include <cstdint>
#include <hullfit/data/internal/name_match.hpp>

namespace hullfit::data {
namespace {

enum class Leniency { padding, letter_case };

std::string normalised(std::string_view name, Leniency leniency) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* normalizer = leniency == Leniency::letter_case
                                           ? icu::Normalizer2::getNFKCCasefoldInstance(status)
                                           : icu::Normalizer2::getNFKCInstance(status);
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

}  // namespace

std::vector<std::size_t> best_matches(const std::vector<std::string>& names,
                                      std::string_view wanted) {
  std::vector<std::size_t> matches;
  for (std::size_t index = 0; index < names.size(); ++index) {
    if (names[index] == wanted) matches.push_back(index);
  }
  for (const Leniency leniency : {Leniency::padding, Leniency::letter_case}) {
    if (!matches.empty()) break;
    const std::string key = key_of(wanted, leniency);
    for (std::size_t index = 0; index < names.size(); ++index) {
      if (key_of(names[index], leniency) == key) matches.push_back(index);
    }
  }
  return matches;
}

std::string positional_name(std::size_t column) { return 'c' + std::to_string(column + 1); }

}  // namespace hullfit::data
