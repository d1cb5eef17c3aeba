#include <fmt/format.h>

#include <hullfit/data/internal/settings.hpp>
#include <hullfit/data/text/encoding.hpp>
#include <hullfit/data/text/fields.hpp>
#include <hullfit/sdk/errors.hpp>
#include <set>

namespace hullfit::data {
namespace {

[[noreturn]] void reject(std::string_view key, std::string_view value, std::string_view expected) {
  throw InputError(fmt::format("`{}` is '{}'; expected {}", key, value, expected));
}

char parse_delimiter(const std::string& value) {
  const std::string word = lower_case(value);
  if (word == "tab" || word == "\\t") return '\t';
  if (word == "space") return ' ';
  if (word == "comma") return ',';
  if (word == "semicolon") return ';';
  constexpr std::string_view allowed = "\t ,;|:~^&@/\\!*=_$";
  if (value.size() == 1 && allowed.find(value[0]) != npos) return value[0];
  reject("delimiter", value, "tab, space, comma, semicolon or one sign such as |");
}

char parse_decimal(const std::string& value) {
  const std::string word = lower_case(value);
  if (word == "." || word == "point" || word == "dot") return '.';
  if (word == "," || word == "comma") return ',';
  reject("decimal", value, "point or comma");
}

DateOrder parse_dates(const std::string& value) {
  if (value == "day-first") return DateOrder::day_first;
  if (value == "month-first") return DateOrder::month_first;
  reject("dates", value, "day-first or month-first");
}

void check_names(const std::vector<std::string>& names) {
  std::set<std::string_view> seen;
  for (const std::string& name : names) {
    if (trimmed(name).empty()) throw InputError("`names` holds an empty name");
    if (!seen.insert(name).second) throw InputError(fmt::format("`names` holds '{}' twice", name));
  }
}

}  // namespace

Settings::Settings(std::string source_name, const ReadOptions& given)
    : source(std::move(source_name)), options(given) {
  check_names(given.names);
  if (given.delimiter) delimiter = parse_delimiter(*given.delimiter);
  if (given.decimal) conventions.decimal = parse_decimal(*given.decimal);
  if (given.dates) conventions.dates = parse_dates(*given.dates);
  if (given.encoding && !is_known_encoding(*given.encoding)) {
    reject("encoding", *given.encoding, "a name such as utf-8, utf-16le, windows-1252 or gbk");
  }
}

void Settings::refuse(std::initializer_list<std::string_view> keys, std::string_view format) const {
  for (const std::string_view key : keys) {
    if ((key == "skip" && options.skip) || (key == "delimiter" && options.delimiter) ||
        (key == "decimal" && options.decimal) || (key == "encoding" && options.encoding) ||
        (key == "sheet" && options.sheet) || (key == "variable" && options.variable) ||
        (key == "dates" && options.dates)) {
      fail(fmt::format("`{}` does not apply to {}; leave it out", key, format));
    }
  }
}

void Settings::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", source, cause));
}

}  // namespace hullfit::data
