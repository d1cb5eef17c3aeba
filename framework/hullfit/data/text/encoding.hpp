#pragma once

#include <array>
#include <memory>
#include <string>
#include <string_view>

namespace hullfit::data {

class Input;
struct Settings;

/// The input as UTF-8 without a byte-order mark. Text in a legacy code page that the user did not
/// name passes unchanged: its digits are ASCII, and `to_utf8` converts what is shown.
class DecodedInput {
 public:
  /// Waits for the first few bytes.
  DecodedInput(Input& bytes, const Settings& settings);
  ~DecodedInput();

  Input& text() { return converted_ ? *converted_ : bytes_; }
  /// Empty unless the file or the user states it.
  const std::string& encoding() const { return encoding_; }

 private:
  Input& bytes_;
  std::unique_ptr<Input> converted_;
  std::string encoding_;
};

bool is_known_encoding(const std::string& name);

/// The code pages in which a name that is not UTF-8 is looked for.
inline constexpr std::array<const char*, 10> common_code_pages{
    "windows-1252", "windows-1251", "windows-1250", "windows-1253", "windows-1254",
    "cp850",        "gbk",          "cp932",        "cp949",        "big5"};

/// The likeliest code page of text that is not UTF-8.
const char* guess_code_page(std::string_view text);

/// For `inspect`: the stated encoding, or else the guess from a header's text.
std::string describe_encoding(const std::string& stated, std::string_view header);

/// The text as it is if it is UTF-8 already, or does not fit the code page.
std::string to_utf8(std::string_view text, const char* code_page);

}  // namespace hullfit::data
