#pragma once

#include <cstddef>
#include <cstdint>
#include <hullfit/data/excel/xml.hpp>
#include <hullfit/sdk/context.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit::data {

/// What the sheets of an .xlsx file share.
struct Workbook {
  struct Sheet {
    std::string name;
    std::string part;
    bool is_hidden = false;
  };
  /// Some built-in formats are a time in Chinese and a date in Japanese and Korean.
  enum class Style : std::uint8_t { number, date, time, date_or_time };

  Workbook(const Archive& archive, const Context& context);

  std::vector<Sheet> sheets;
  std::vector<Style> styles;
  /// The shared strings, end to end, and where each starts; the last entry is the end.
  std::string texts;
  std::vector<std::size_t> text_starts{0};
  bool counts_from_1904 = false;
  /// Libraries that write formulas set this, and many of them save 0 as each value.
  bool asks_for_recalculation = false;
};

/// Replaces each escape such as _x000D_ by its character.
std::string unescaped(std::string_view text);

/// The text of a shared or inline string.
std::string rich_text(pugi::xml_node item);

/// A whole number and nothing else.
std::optional<std::size_t> parse_index(std::string_view text);

}  // namespace hullfit::data
