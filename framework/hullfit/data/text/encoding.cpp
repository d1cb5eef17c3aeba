#include <fmt/format.h>
#include <iconv.h>

#include <cerrno>
#include <cstdint>
#include <hullfit/data/internal/input.hpp>
#include <hullfit/data/text/encoding.hpp>
#include <hullfit/data/text/fields.hpp>
#include <hullfit/text/printable.hpp>

namespace hullfit::data {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xef\xbb\xbf";

class Converter {
 public:
  explicit Converter(const char* encoding) : handle_(iconv_open("UTF-8", encoding)) {}
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() {
    if (is_open()) iconv_close(handle_);
  }

  bool is_open() const { return reinterpret_cast<std::intptr_t>(handle_) != -1; }

  /// Moves whole characters from `bytes` to the end of `text`. False if one is invalid.
  bool convert(std::string_view& bytes, std::string& text) {
    char* from = const_cast<char*>(bytes.data());
    std::size_t from_left = bytes.size();
    std::size_t to_left = 4 * bytes.size() + 16;
    text.resize(text.size() + to_left);
    char* to = text.data() + text.size() - to_left;
    const bool has_stopped = iconv(handle_, &from, &from_left, &to, &to_left) == npos;
    const bool is_valid = !has_stopped || errno != EILSEQ;
    text.resize(text.size() - to_left);
    bytes.remove_prefix(bytes.size() - from_left);
    return is_valid;
  }

  /// At the end. Some code pages hold a letter back, in case an accent follows.
  void flush(std::string& text) {
    std::array<char, 16> held{};
    char* to = held.data();
    std::size_t to_left = held.size();
    if (is_open()) iconv(handle_, nullptr, nullptr, &to, &to_left);
    text.append(held.data(), to);
  }

 private:
  iconv_t handle_;
};

class ConvertedInput final : public Input {
 public:
  ConvertedInput(Input& bytes, const std::string& encoding, const Settings& settings)
      : bytes_(bytes), encoding_(encoding), settings_(settings), converter_(encoding.c_str()) {}

  std::size_t expected_size() const override { return bytes_.expected_size(); }

 private:
  bool produce(std::string& text) override {
    std::string_view rest = bytes_.peek(unfinished_ + 1);
    const std::size_t size = rest.size();
    if (size == 0) {
      converter_.flush(text);
      return false;
    }
    if (size == unfinished_) {
      settings_.fail(fmt::format("it ends in the middle of a {} character", encoding_));
    }
    const bool is_valid = converter_.is_open() && converter_.convert(rest, text);
    offset_ += size - rest.size();
    if (!is_valid) {
      settings_.fail(fmt::format("byte {} is not valid {}; name the right one with `encoding`",
                                 offset_ + 1, encoding_));
    }
    bytes_.drop(size - rest.size());
    unfinished_ = rest.size();
    return true;
  }

  Input& bytes_;
  std::string encoding_;
  const Settings& settings_;
  Converter converter_;
  std::size_t unfinished_ = 0;
  std::size_t offset_ = 0;
};

std::string_view marked_encoding(std::string_view start) {
  if (start.starts_with(utf8_mark)) return "UTF-8";
  if (start.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (start.starts_with("\xff\xfe")) return "UTF-16LE";
  if (start.starts_with("\xfe\xff")) return "UTF-16BE";
  return {};
}

/// In UTF-16, every other byte of a number is zero. A lone zero, or a run of them, is a stray.
std::string_view unmarked_encoding(std::string_view start) {
  start = start.substr(0, 1024);
  std::array<std::size_t, 2> zeros{};
  std::size_t characters = 0;
  for (std::size_t index = 0; index + 1 < start.size(); index += 2) {
    if (start[index] == 0 && start[index + 1] == 0) continue;
    ++characters;
    if (start[index] == 0) ++zeros[0];
    if (start[index + 1] == 0) ++zeros[1];
  }
  const std::size_t most_strays = std::max<std::size_t>(characters / 2, 1);
  if (zeros[1] > most_strays && zeros[0] <= zeros[1] / 16) return "UTF-16LE";
  if (zeros[0] > most_strays && zeros[1] <= zeros[0] / 16) return "UTF-16BE";
  return {};
}

}  // namespace

DecodedInput::DecodedInput(Input& bytes, const Settings& settings) : bytes_(bytes) {
  std::string_view start = bytes.peek(2);
  if (start.find_first_of("\r\n") == npos) start = bytes.peek(4);  // A short line must not wait.
  encoding_ = marked_encoding(start);
  if (encoding_.empty()) encoding_ = settings.options.encoding.value_or("");
  if (encoding_.empty()) encoding_ = unmarked_encoding(start);
  if (!encoding_.empty() && !is_listed(lower_case(encoding_), " utf-8 utf8 ")) {
    converted_ = std::make_unique<ConvertedInput>(bytes, encoding_, settings);
  }
  if (text().peek(1).starts_with(utf8_mark)) text().drop(utf8_mark.size());
}

DecodedInput::~DecodedInput() = default;

bool is_known_encoding(const std::string& name) {
  // iconv reads an empty name as the locale's, and //IGNORE as leave to drop bytes.
  const bool is_plain = !name.empty() && (is_letter(name[0]) || is_digit(name[0]));
  return is_plain && name.find('/') == npos && Converter(name.c_str()).is_open();
}

const char* guess_code_page(std::string_view text) {
  // Western words have few accented letters; Cyrillic ones have nothing else.
  const auto is_high = [](char letter) { return static_cast<unsigned char>(letter) >= 0xc0; };
  bool has_high_pair = false;
  for (std::size_t index = 1; index < text.size(); ++index) {
    const char before = text[index - 1];
    const char after = text[index];
    if ((is_high(before) && is_letter(after)) || (is_letter(before) && is_high(after))) {
      return "windows-1252";
    }
    if (is_high(before) && is_high(after)) has_high_pair = true;
  }
  return has_high_pair ? "windows-1251" : "windows-1252";
}

std::string describe_encoding(const std::string& stated, std::string_view header) {
  if (!stated.empty()) return stated;
  if (text::is_utf8(header)) return "UTF-8";
  return fmt::format("{} (a guess; `encoding` settles it)", guess_code_page(header));
}

std::string to_utf8(std::string_view text, const char* code_page) {
  if (text::is_utf8(text)) return std::string(text);
  Converter converter(code_page);
  std::string converted;
  std::string_view rest = text;
  const bool fits = converter.is_open() && converter.convert(rest, converted) && rest.empty();
  converter.flush(converted);
  return fits ? converted : std::string(text);
}

}  // namespace hullfit::data
