#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <hullfit/data/numpy/npy_header.hpp>
#include <hullfit/data/text/fields.hpp>

namespace hullfit::data {
namespace {

using Kind = NumberType::Kind;

struct TimeUnit {
  std::string_view name;
  std::int64_t seconds;
  int exponent;
};

/// Years and months are not here, as they have no fixed length.
constexpr auto time_units = std::to_array<TimeUnit>({{"[W]", 604'800, 0},
                                                     {"[D]", 86'400, 0},
                                                     {"[h]", 3600, 0},
                                                     {"[m]", 60, 0},
                                                     {"[s]", 1, 0},
                                                     {"[ms]", 1, -3},
                                                     {"[us]", 1, -6},
                                                     {"[ns]", 1, -9},
                                                     {"[ps]", 1, -12}});

std::size_t take_count(std::string_view& text) {
  std::size_t count = 0;
  text = {std::from_chars(text.begin(), text.end(), count).ptr, text.end()};
  return count;
}

/// From a type such as `<f8` or `<M8[ns]`.
NpyHeader::Field field_of(std::string_view code) {
  NpyHeader::Field field;
  NumberType& type = field.slot.type;
  type.is_big_endian =
      code.starts_with('>') || (!code.starts_with('<') && std::endian::native == std::endian::big);
  if (code.find_first_of("<>|=") == 0) code.remove_prefix(1);
  const char letter = code.empty() ? '?' : code.front();
  code.remove_prefix(code.empty() ? 0 : 1);
  type.size = std::min(take_count(code), limits::decompressed_bytes) * (letter == 'U' ? 4 : 1);
  const bool has_usual_size = std::has_single_bit(type.size) && type.size <= sizeof(double);
  const auto* unit = std::ranges::find(time_units, code, &TimeUnit::name);
  if ((letter == 'i' || letter == 'u' || letter == 'b') && has_usual_size) {
    type.kind = letter == 'i' ? Kind::signed_integer : Kind::unsigned_integer;
  } else if ((letter == 'M' || letter == 'm') && has_usual_size && unit != time_units.end()) {
    type = {Kind::ticks, type.size, type.is_big_endian, unit->seconds, unit->exponent};
    if (letter == 'M') field.kind = "date";
  } else if (letter == 'c') {
    field.obstacle = "complex";
  } else if (letter == 'S' || letter == 'U') {
    field.obstacle = "text";
  } else if (letter != 'f' || !has_usual_size || type.size == 1) {
    field.obstacle = "of a type that is not read";
  }
  return field;
}

class Parser {
 public:
  explicit Parser(std::string_view text) : rest_(text) {}

  std::optional<NpyHeader> parse() {
    expect("{");
    std::vector<std::string> keys;
    for_each_item("}", [&] {
      const std::string& key = keys.emplace_back(take_string());
      expect(":");
      if (key == "descr") {
        take_type("", 0);
      } else if (key == "shape") {
        header_.sizes = take_sizes();
      } else {
        header_.is_fortran_order = accept("True");
        if (!header_.is_fortran_order) expect("False");
      }
    });
    const auto expected = std::to_array<std::string>({"descr", "fortran_order", "shape"});
    if (!is_sound_ || !std::ranges::is_permutation(keys, expected)) return std::nullopt;
    return std::move(header_);
  }

 private:
  bool accept(std::string_view word) {
    rest_ = trimmed(rest_);
    if (!rest_.starts_with(word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  void require(bool holds) { is_sound_ = is_sound_ && holds; }
  void expect(std::string_view word) { require(accept(word)); }

  template <class Action>
  void for_each_item(std::string_view closer, Action take_item) {
    while (is_sound_ && !accept(closer)) {
      take_item();
      if (!accept(",")) return expect(closer);
    }
  }

  std::string take_string() {
    const std::string_view quote = accept("\"") ? "\"" : "'";
    if (quote == "'") expect(quote);
    std::string text;
    while (!rest_.empty() && !rest_.starts_with(quote)) {
      if (rest_.starts_with('\\') && rest_.find_first_of("\\'\"", 1) == 1) rest_.remove_prefix(1);
      text += rest_.front();
      rest_.remove_prefix(1);
    }
    expect(quote);
    return text;
  }

  std::vector<std::size_t> take_sizes() {
    std::vector<std::size_t> sizes;
    expect("(");
    for_each_item(")", [&] {
      const std::size_t size_before = rest_.size();
      sizes.push_back(take_count(rest_));
      require(rest_.size() < size_before && !rest_.starts_with('-'));
      accept("L");  // Python 2 marks long integers.
    });
    return sizes;
  }

  /// A string, or a list of (name, type) and (name, type, shape).
  void take_type(const std::string& name, int depth) {
    constexpr int most_depth = 32;
    require(depth < most_depth);
    if (!accept("[")) {
      const std::string code = take_string();
      header_.has_objects = header_.has_objects || code.find('O') != npos;
      NpyHeader::Field field = field_of(code);
      field.name = name;
      field.slot.offset = header_.record_size;
      header_.record_size += field.slot.type.size;
      const bool is_padding = depth > 0 && (name.empty() || name.ends_with('.'));
      if (!is_padding) add(field);
      return;
    }
    for_each_item("]", [&] {
      expect("(");
      const bool has_title = accept("(");
      std::string own_name = take_string();
      if (has_title) {
        expect(",");
        own_name = take_string();
        expect(")");
      }
      expect(",");
      const std::size_t first_field = header_.fields.size();
      const std::size_t offset = header_.record_size;
      take_type(name.empty() ? own_name : name + '.' + own_name, depth + 1);
      if (accept(",")) repeat(first_field, offset, element_count(take_sizes()));
      expect(")");
    });
  }

  void add(const NpyHeader::Field& field) {
    name_bytes_ += field.name.size();
    require(header_.fields.size() < limits::columns && name_bytes_ <= limits::line_bytes);
    header_.fields.push_back(field);
  }

  /// Makes `count` copies of the end of the record, from `offset` on, in the order of storage.
  void repeat(std::size_t first_field, std::size_t offset, std::size_t count) {
    const std::size_t size = header_.record_size - offset;
    require(element_count(std::array{size, count}) <= limits::decompressed_bytes);
    if (count == 1 || !is_sound_) return;
    const auto first = header_.fields.begin() + static_cast<std::ptrdiff_t>(first_field);
    const std::vector<NpyHeader::Field> originals(first, header_.fields.end());
    header_.fields.resize(first_field);
    header_.record_size = offset + size * count;
    for (std::size_t copy = 0; copy < count && is_sound_ && !originals.empty(); ++copy) {
      for (NpyHeader::Field field : originals) {
        field.name += '_' + std::to_string(copy + 1);
        field.slot.offset += copy * size;
        add(field);
      }
    }
  }

  std::string_view rest_;
  NpyHeader header_;
  std::size_t name_bytes_ = 0;
  bool is_sound_ = true;
};

}  // namespace

std::optional<NpyHeader> parse_npy_header(std::string_view text) { return Parser(text).parse(); }

}  // namespace hullfit::data
