#include <fmt/format.h>

#include <algorithm>
#include <hullfit/text/names.hpp>
#include <numeric>

namespace hullfit::text {
namespace {

char fold_case(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// Insertions, deletions, changes and swaps of neighbours; letter case is free.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> previous(b.size() + 1);
  std::vector<std::size_t> current(b.size() + 1);
  std::iota(current.begin(), current.end(), 0);
  const auto same = [&](std::size_t i, std::size_t j) {
    return fold_case(a[i - 1]) == fold_case(b[j - 1]);
  };
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(current);
    current[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      current[j] =
          std::min({previous[j] + 1, current[j - 1] + 1, previous[j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
        current[j] = std::min(current[j], older[j - 2] + 1);
      }
    }
  }
  return current.back();
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) letter = fold_case(letter);
  return lower;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string list_names(const std::vector<std::string>& names, std::string_view last) {
  constexpr std::ptrdiff_t most_shown = 10;
  if (names.size() < 2) return names.empty() ? "" : names.front();
  if (std::ssize(names) > most_shown + 1) {
    return fmt::format("{} {} {} more", fmt::join(names.begin(), names.begin() + most_shown, ", "),
                       last, names.size() - most_shown);
  }
  return fmt::format("{} {} {}", fmt::join(names.begin(), names.end() - 1, ", "), last,
                     names.back());
}

std::string suggest(std::string_view unknown, const std::vector<std::string>& valid) {
  if (valid.empty()) return "none is expected here";
  constexpr std::size_t longest_compared = 64;
  unknown = unknown.substr(0, longest_compared);
  const std::string* nearest = nullptr;
  std::size_t least = std::min(unknown.size(), unknown.size() / 3 + 2);
  for (const std::string& name : valid) {
    const std::size_t distance =
        edit_distance(unknown, std::string_view(name).substr(0, longest_compared));
    if (distance < least) {
      least = distance;
      nearest = &name;
    }
  }
  if (nearest != nullptr) return fmt::format("did you mean '{}'?", *nearest);
  return "expected " + list_names(valid, "or");
}

}  // namespace hullfit::text
