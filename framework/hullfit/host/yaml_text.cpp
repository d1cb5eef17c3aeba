#include <fmt/core.h>
#include <iconv.h>

#include <hullfit/host/yaml_text.hpp>
#include <sstream>

namespace hullfit::host {
namespace {

using namespace std::string_view_literals;

/// By YAML's rule: a byte-order mark, or the zeros around a first character that is ASCII.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes[0] == '\0' || bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes[1] != '\0' && !bytes.starts_with("\xFF\xFE")) return nullptr;
  return bytes.substr(2).starts_with("\0\0"sv) ? "UTF-32LE" : "UTF-16LE";
}

std::string to_utf8(std::string bytes, const std::shared_ptr<const Origin>& origin) {
  const char* encoding = wide_encoding(bytes);
  if (encoding == nullptr) return bytes;
  // Two bytes of UTF-16 become at most three.
  std::string text(2 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  if (iconv_t converter = iconv_open("UTF-8", encoding);
      reinterpret_cast<std::intptr_t>(converter) != -1) {
    iconv(converter, &from, &unread, &to, &room);
    iconv_close(converter);
  }
  if (unread > 0) {
    Node{.origin = origin}.fail(
        fmt::format("it starts as {} text, but byte {} does not fit that; save it as UTF-8",
                    encoding, bytes.size() - unread + 1));
  }
  text.resize(text.size() - room);
  return text;
}

}  // namespace

std::string plain_yaml(std::string_view bytes, const std::shared_ptr<const Origin>& origin) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  const std::string text = to_utf8(std::string(bytes), origin);
  std::string plain;
  for (std::size_t i = text.starts_with(byte_order_mark) ? byte_order_mark.size() : 0;
       i < text.size(); ++i) {
    if (text.compare(i, 2, "\r\n") != 0) plain += text[i] == '\r' ? '\n' : text[i];
  }
  return plain;
}

void refuse_false_spaces(const std::string& text, const std::shared_ptr<const Origin>& origin) {
  std::istringstream lines(text);
  std::string line;
  for (int number = 1; std::getline(lines, line); ++number) {
    const std::size_t content = line.find_first_not_of(" \t\r");
    if (content == std::string::npos || line[content] == '#') continue;
    const auto fail = [&](std::size_t position, const char* cause) {
      Node{.origin = origin, .line = number, .column = static_cast<int>(position) + 1}.fail(cause);
    };
    if (line.find('\t') < content)
      fail(line.find('\t'), "a tab in the indentation; YAML indents with spaces only");
    const std::size_t no_break = line.find("\xC2\xA0");
    if (no_break < line.find_first_of("#'\"") &&
        (no_break <= content + 1 || line[no_break - 1] == ':')) {
      fail(no_break, "a no-break space, as pasted from a web page; type a plain space");
    }
  }
}

}  // namespace hullfit::host
