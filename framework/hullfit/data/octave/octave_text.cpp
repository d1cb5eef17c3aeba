#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <hullfit/data/digits.hpp>
#include <hullfit/data/internal/gap.hpp>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/matlab/variable.hpp>
#include <hullfit/data/octave/octave_text.hpp>
#include <hullfit/data/text/encoding.hpp>
#include <hullfit/data/text/fields.hpp>
#include <limits>
#include <map>
#include <optional>

namespace hullfit::data {
namespace {

using Form = Variable::Form;

/// The value of a line such as `# rows: 3`.
std::optional<std::string_view> value_of(std::string_view line, std::string_view key) {
  line = trimmed(line);
  if (!line.starts_with('#') && !line.starts_with('%')) return std::nullopt;
  line = trimmed(line.substr(1));
  if (!line.starts_with(key) || !line.substr(key.size()).starts_with(':')) return std::nullopt;
  return trimmed(line.substr(key.size() + 1));
}

std::string_view take_word(std::string_view& text) {
  const auto is_space = [](char letter) { return letter == ' ' || letter == '\t'; };
  const auto* first = std::ranges::find_if_not(text, is_space);
  const auto* last = std::find_if(first, text.end(), is_space);
  text = {last, text.end()};
  return {first, last};
}

/// A type's name without what makes no difference here: `global int8 matrix` is `matrix`.
std::string_view plain_type(std::string_view type) {
  constexpr std::string_view passed_over =
      " global float bool int8 int16 int32 int64 uint8 uint16 uint32 uint64 ";
  for (std::string_view rest = type; is_listed(take_word(rest), passed_over);) type = trimmed(rest);
  if (type.empty()) return "scalar";  // A lone `bool`.
  if (type == "null_matrix") return "matrix";
  if (type == "double_range") return "range";
  return type.ends_with("string") ? "string" : type;
}

/// Shows one line at a time. A row vector is one line, so a line may be of any length.
class Lines {
 public:
  explicit Lines(Input& text) : text_(text) { advance(); }

  bool is_done() const { return size_ == 0; }
  std::string_view line() const { return line_; }
  std::size_t number() const { return number_; }
  /// The letters that the line and its end stand for in a string.
  std::size_t letter_count() const { return has_foreign_ends_ ? line_.size() + 1 : size_; }

  void advance() {
    text_.drop(size_);
    std::size_t end = 0;
    std::string_view rest = text_.peek(1);
    while (end < rest.size() && rest[end] != '\n' && rest[end] != '\r') {
      if (++end == rest.size()) rest = text_.peek(end + 1);
    }
    rest = text_.peek(end + 2);
    size_ = std::min(end + (rest.substr(end).starts_with("\r\n") ? 2 : 1), rest.size());
    line_ = rest.substr(0, end);
    if (++number_ == 1) has_foreign_ends_ = size_ == end + 2;
  }

 private:
  Input& text_;
  std::string_view line_;
  std::size_t size_ = 0;
  std::size_t number_ = 0;
  bool has_foreign_ends_ = false;
};

/// Collects numbers. Octave writes each double with 17 digits, and then they are as good as binary.
class NumberList {
 public:
  bool add(std::string_view word) {
    double value = NAN;
    const auto [stop, error] = fast_float::from_chars(word.begin(), word.end(), value);
    if (word != "NA" && (error == std::errc::invalid_argument || stop != word.end())) return false;
    values.push_back(value);
    if (!std::isfinite(value)) return true;
    digits_ = mixed(digits_, digits_of(word, value));
    if (is_binary_) {
      std::array<char, 32> text{};
      const auto written =
          std::to_chars(text.begin(), text.end(), value, std::chars_format::general,
                        std::numeric_limits<double>::max_digits10);
      is_binary_ = word == std::string_view(text.data(), written.ptr);
    }
    return true;
  }

  Numbers release() {
    mark_gaps(values);
    return {std::move(values), is_binary_ ? Digits::binary : digits_};
  }

  Vector values;

 private:
  Digits digits_ = Digits::short_decimals;
  bool is_binary_ = true;
};

/// The elements of base:step:limit. The last counts if it passes the limit by rounding alone.
double range_size(double base, double limit, double step) {
  constexpr double rounding = 3 * std::numeric_limits<double>::epsilon();
  const double steps = (limit - base) / step;
  if (!(steps >= 0)) return 0;
  const double nearest = std::round(steps);
  const double end = base + nearest * step;
  const bool reaches = std::abs(steps - nearest) <= rounding * (nearest + 1) ||
                       std::abs(end - limit) < rounding * std::max(std::abs(end), std::abs(limit));
  return (reaches ? nearest : std::floor(steps)) + 1;
}

class Parser {
 public:
  Parser(Input& text, const Settings& settings, const Context& context)
      : lines_(text), settings_(settings), context_(context), budget_(settings) {}

  Variables read_all() {
    while (!lines_.is_done() && !at("name")) lines_.advance();
    Variables variables;
    while (find_name()) variables.push_back(read_variable(0));
    return variables;
  }

  /// The lines above the numbers of the last matrix.
  std::size_t heading_size() const { return heading_size_; }

 private:
  [[noreturn]] void fail(std::string_view expected) const {
    settings_.fail(lines_.is_done()
                       ? fmt::format("Octave's text ends before {}; save it again", expected)
                       : fmt::format("line {} of Octave's text is '{}'; expected {}",
                                     lines_.number(), excerpt(trimmed(lines_.line())), expected));
  }

  bool at(std::string_view key) const { return value_of(lines_.line(), key).has_value(); }

  /// Passes empty lines, and comments other than a name. False at the end.
  bool find_content() {
    while (!lines_.is_done() && !at("name") &&
           (trimmed(lines_.line()).empty() || comment_marker_size(lines_.line()) > 0)) {
      lines_.advance();
    }
    return !lines_.is_done();
  }

  bool find_name() {
    if (find_content() && !at("name")) fail("the next '# name:'");
    return !lines_.is_done();
  }

  std::string take(std::string_view key) {
    while (!lines_.is_done() && trimmed(lines_.line()).empty()) lines_.advance();
    if (!at(key)) fail(fmt::format("'# {}:'", key));
    std::string value(*value_of(lines_.line(), key));
    lines_.advance();
    return value;
  }

  std::size_t to_count(std::string_view word) const {
    std::size_t count = 0;
    const auto [stop, error] = std::from_chars(word.begin(), word.end(), count);
    if (error != std::errc() || stop != word.end()) fail("a whole number");
    return count;
  }

  std::size_t take_count(std::string_view key) {
    const std::size_t count = at(key) ? to_count(*value_of(lines_.line(), key)) : 0;
    take(key);
    return count;
  }

  std::vector<std::size_t> take_sizes() {
    if (!at("ndims")) return {take_count("rows"), take_count("columns")};
    std::vector<std::size_t> sizes;
    const std::size_t count = take_count("ndims");
    for (std::string_view rest = lines_.line(); sizes.size() < count;)
      sizes.push_back(to_count(take_word(rest)));
    lines_.advance();
    return sizes;
  }

  NumberList take_numbers(std::size_t line_count, std::size_t per_line, const std::string& name) {
    NumberList list;
    for (std::size_t line = 0; line < line_count && per_line > 0; ++line) {
      find_content();
      std::string_view rest = lines_.line();
      std::size_t count = 0;
      while (count < per_line && list.add(take_word(rest))) ++count;
      if (count < per_line || !take_word(rest).empty())
        fail(fmt::format("{} of '{}'", counted(per_line, "number"), name));
      budget_.spend(per_line);
      lines_.advance();
    }
    return list;
  }

  Variable read_variable(int depth) {
    context_.check_cancelled();
    if (depth > 4 * most_struct_depth) fail("fewer levels of structs and cells");
    if (!find_name()) fail("the next '# name:'");
    Variable variable{.name = take("name")};
    budget_.spend(1, sizeof(Variable));
    const std::string full_type = take("type");
    const std::string_view type = plain_type(full_type);
    if (type == "scalar") {
      variable.sizes = {1, 1};
      variable.numbers = take_numbers(1, 1, variable.name).release();
    } else if (type == "matrix") {
      read_matrix(variable);
    } else if (type == "range") {
      read_range(variable);
    } else if (type == "lazy_index") {  // What `find` returns.
      const std::string name = variable.name;
      variable = read_variable(depth + 1);
      variable.name = name;
    } else if (type == "string") {
      read_string(variable);
    } else if (type == "scalar struct" || type == "struct") {
      read_struct(variable, type == "struct", depth);
    } else if (type == "cell") {
      variable.sizes = take_sizes();
      variable.fields = read_members(variable.count(), depth);
      variable.set_other("a cell array");
    } else {
      pass_over(depth);
      variable.set_other(type.starts_with("complex") ? "complex" : "an Octave " + full_type);
    }
    return variable;
  }

  Variables read_members(std::size_t count, int depth) {
    Variables members;
    while (members.size() < count) members.push_back(read_variable(depth + 1));
    return members;
  }

  /// With `ndims` there is one number to a line, column after column; otherwise one row to a line.
  void read_matrix(Variable& variable) {
    const bool is_by_rows = !at("ndims");
    variable.sizes = take_sizes();
    heading_size_ = lines_.number() - 1;
    Array transposed{.rows = is_by_rows ? variable.sizes[1] : 1,
                     .columns = is_by_rows ? variable.sizes[0] : variable.count()};
    transposed.numbers = take_numbers(transposed.columns, transposed.rows, variable.name).release();
    transposed.transpose();
    variable.numbers = transposed.numbers;
  }

  void read_range(Variable& variable) {
    NumberList list = take_numbers(1, 3, variable.name);
    const double base = list.values[0];
    const double limit = list.values[1];
    const double step = list.values[2];
    // With a step of 0, the length stands in place of the limit.
    const double size = step == 0 ? limit : range_size(base, limit, step);
    if (!std::isfinite(base + step) || !(size >= 0 && size <= limits::range_elements))
      return variable.set_other("a range that is too long");
    variable.sizes = {1, static_cast<std::size_t>(size)};
    budget_.spend(variable.count());
    list.values.resize(variable.count());
    for (std::size_t index = 0; index < list.values.size(); ++index) {
      const double value = base + static_cast<double>(index) * step;
      list.values[index] =
          (step > 0 && value > limit) || (step < 0 && value < limit) ? limit : value;
    }
    variable.numbers = list.release();
    // Multiples of a rounded step are not the nearest doubles to any decimals.
    if (variable.numbers.digits != Digits::binary) variable.numbers.digits = Digits::lost;
  }

  /// Text is taken by its length, since it may hold line ends and lines that look like keys.
  void read_string(Variable& variable) {
    variable.form = Form::text;
    Vector codes;
    const auto take_letters = [&](std::size_t count) {
      std::size_t taken = 0;
      do {
        if (lines_.is_done() && taken < count) fail(fmt::format("the end of '{}'", variable.name));
        budget_.spend(lines_.letter_count());
        for (const char letter : lines_.line()) codes.push_back(static_cast<unsigned char>(letter));
        codes.push_back('\n');
        taken += lines_.letter_count();
        lines_.advance();
      } while (taken <= count && !lines_.is_done());
    };
    if (at("ndims")) {
      take_letters(element_count(take_sizes()));
    } else {
      for (std::size_t left = at("length") ? 1 : take_count("elements"); left > 0; --left)
        take_letters(take_count("length"));
    }
    variable.numbers.values = std::move(codes);
  }

  /// Each field of an array of structs is a cell array, with one cell for each element.
  void read_struct(Variable& variable, bool is_array, int depth) {
    variable.form = Form::structure;
    variable.sizes = at("ndims") ? take_sizes() : std::vector<std::size_t>{};
    const std::size_t first_line = lines_.number();
    Variables members = read_members(take_count("length"), depth);
    // Early versions give a struct no size, and call a lone one an array.
    if (is_array && variable.sizes.empty() && !members.empty()) variable.sizes = members[0].sizes;
    if (!is_array) variable.sizes = {1, 1};
    if (!is_array || members.empty()) {
      variable.fields = std::move(members);
      return;
    }
    for (const Variable& member : members) {
      if (member.form == Form::other && member.fields.size() == variable.count()) continue;
      settings_.fail(
          fmt::format("the fields of '{}', from line {} of Octave's text, differ in size",
                      variable.name, first_line));
    }
    for (std::size_t element = 0; element < variable.count(); ++element) {
      for (Variable& member : members) {
        budget_.spend(member.name.size(), 1);
        variable.fields.emplace_back(std::move(member.fields[element])).name = member.name;
      }
    }
  }

  /// An object or a function may hold variables, which must not be taken for the file's own.
  void pass_over(int depth) {
    while (!lines_.is_done() && !at("name")) {
      if (at("length")) {
        read_members(take_count("length"), depth);
      } else if (at("rows")) {
        const std::size_t count = element_count(take_sizes());
        if (value_of(lines_.line(), "name") == "<cell-element>") read_members(count, depth);
      } else {
        lines_.advance();
      }
    }
  }

  Lines lines_;
  const Settings& settings_;
  const Context& context_;
  Budget budget_;
  std::size_t heading_size_ = 0;
};

/// `save -append` may repeat a name, and `load` then gives the last.
std::vector<std::string> keep_last_of_each_name(Variables& variables, const std::string& source) {
  std::map<std::string, std::size_t> counts;
  for (const Variable& variable : variables) ++counts[variable.name];
  std::vector<std::string> notes;
  for (const auto& [name, count] : counts) {
    if (count > 1)
      notes.push_back(
          fmt::format("{}: '{}' is saved {} times; the last was read", source, name, count));
  }
  std::erase_if(variables, [&](const Variable& variable) { return --counts[variable.name] > 0; });
  return notes;
}

}  // namespace

bool starts_like_octave_text(std::string_view start) {
  const bool is_signed = start.find("Created by Octave") != npos;
  bool follows_name = false;
  MemoryInput input(start);
  for (Lines lines(input); !lines.is_done(); lines.advance()) {
    if (const auto type = value_of(lines.line(), "type"); type && follows_name) {
      // Other files have such comments too, but not these types with what they need below them.
      const std::string plain(plain_type(*type));
      lines.advance();
      return is_signed || plain == "scalar" || lines.line().starts_with("# base, l") ||
             std::ranges::any_of(std::array{"rows", "ndims", "elements"}, [&](const char* key) {
               return value_of(lines.line(), key) &&
                      is_listed(plain.substr(plain.rfind(' ') + 1), " matrix struct cell string ");
             });
    }
    if (starts_like_number(trimmed(lines.line()))) return false;
    // A byte-order mark may stand before the first line.
    const std::string_view line = lines.line();
    if (!trimmed(line).empty())
      follows_name = value_of(line.substr(std::min(line.find_first_of("#%"), line.size())), "name")
                         .has_value();
  }
  return false;
}

bool shows_plain_rows(std::string_view start) {
  return start.find("name:") == start.rfind("name:") && start.find("matrix") != npos &&
         start.find("rows:") != npos && start.find("nnz:") == npos;
}

TableData read_octave_text(Input& input, const Settings& settings, const Context& context) {
  DecodedInput decoded(input, settings);
  Parser parser(decoded.text(), settings, context);
  Variables variables = parser.read_all();
  // A lone matrix is also plain text, so the keys that describe it as such are allowed.
  const bool is_lone = variables.size() == 1 && variables[0].form == Form::numbers;
  constexpr std::string_view format = "Octave's text";
  settings.refuse({"sheet", "dates"}, format);
  if (!is_lone || settings.options.skip > parser.heading_size()) settings.refuse({"skip"}, format);
  if (settings.delimiter != whitespace) settings.refuse({"delimiter"}, format);
  if (settings.conventions.decimal != '.') settings.refuse({"decimal"}, format);

  std::vector<std::string> notes = keep_last_of_each_name(variables, settings.source);
  Arrays arrays = flatten(variables, settings);
  if (is_lone) arrays[0].short_name = "c1";
  TableData table = table_of_arrays(std::move(arrays), format, settings);
  table.notes = std::move(notes);
  return table;
}

}  // namespace hullfit::data
