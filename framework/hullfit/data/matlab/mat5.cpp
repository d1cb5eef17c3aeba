// Versions 5 to 7: elements within elements, each tagged with its type and size. Every size is
// checked against the enclosing one, and what is of no use is passed over by its size alone.
#include <algorithm>
#include <hullfit/data/internal/inflated_input.hpp>
#include <hullfit/data/matlab/mat_versions.hpp>
#include <optional>

namespace hullfit::data {
namespace {

using Form = Variable::Form;
using Kind = NumberType::Kind;

constexpr std::size_t header_size = 128;
constexpr std::size_t tag_size = 8;
constexpr std::size_t matrix_type = 14;
constexpr std::size_t compressed_type = 15;
constexpr std::size_t int32_type = 5;
constexpr std::size_t logical_flag = 0x200;
constexpr std::size_t complex_flag = 0x800;

enum class Class : std::uint8_t {
  cell = 1,
  structure = 2,
  old_object = 3,
  text = 4,
  sparse = 5,
  first_numeric = 6,
  last_numeric = 15,
  function = 16,
  object = 17,
};

/// By an element's type. The last three are UTF-8, UTF-16 and UTF-32.
std::optional<NumberType> number_type(std::size_t code) {
  switch (code) {
    case 1:
      return NumberType{Kind::signed_integer, 1};
    case 3:
      return NumberType{Kind::signed_integer, 2};
    case 5:
      return NumberType{Kind::signed_integer, 4};
    case 7:
      return NumberType{Kind::real, 4};
    case 9:
      return NumberType{Kind::real, 8};
    case 12:
      return NumberType{Kind::signed_integer, 8};
    case 13:
      return NumberType{Kind::unsigned_integer, 8};
    case 2:
    case 16:
      return NumberType{Kind::unsigned_integer, 1};
    case 4:
    case 17:
      return NumberType{Kind::unsigned_integer, 2};
    case 6:
    case 18:
      return NumberType{Kind::unsigned_integer, 4};
    default:
      return std::nullopt;
  }
}

struct File {
  const Settings& settings;
  Budget budget;
  bool is_big_endian;

  void require(bool is_sound) const {
    if (!is_sound) fail_as_damaged_mat(settings);
  }
  std::size_t word(std::string_view bytes, std::size_t index) const {
    require(4 * index + 4 <= bytes.size());
    return integer_of(bytes.substr(4 * index, 4), is_big_endian);
  }
};

/// Reads the contents of one matrix element, which may be an array of any class.
class MatrixReader {
 public:
  MatrixReader(Input& input, File& file, std::size_t size, int depth)
      : input_(input), file_(file), bytes_left_(size), depth_(depth) {}

  /// Stops as soon as the rest is of no use.
  Variable read() {
    file_.budget.spend(1, sizeof(Variable));
    Variable variable;
    if (bytes_left_ == 0) return variable;
    const std::size_t flags = file_.word(take_element(), 0);
    const auto array_class = static_cast<Class>(flags & 0xffU);
    if (array_class != Class::object) variable.sizes = take_sizes();
    variable.name = take_name();
    // The one without a name holds the insides of objects.
    if (depth_ == 0 && variable.name.empty()) return variable;
    if (array_class >= Class::first_numeric && array_class <= Class::last_numeric) {
      if ((flags & complex_flag) != 0) variable.set_other("complex");
      read_values(variable, (flags & logical_flag) != 0);
    } else if (array_class == Class::text) {
      variable.form = Form::text;
      read_values(variable);
    } else if (array_class == Class::structure) {
      read_fields(variable);
    } else if (array_class == Class::cell || array_class == Class::sparse) {
      variable.set_other(array_class == Class::cell ? "a cell array" : "a sparse matrix");
    } else if (array_class == Class::function) {
      variable.set_other("a function handle");
    } else {
      variable.form = Form::object;
      if (array_class == Class::object) take_name();  // Of the type system.
      const bool is_named = array_class == Class::object || array_class == Class::old_object;
      variable.what = is_named ? take_name() : "object";
    }
    return variable;
  }

  std::size_t bytes_left() const { return bytes_left_; }

 private:
  struct Tag {
    std::size_t type;
    std::size_t size;
    std::size_t padding;
  };

  std::string take(std::size_t size) {
    std::optional<std::string> bytes = input_.take(size);
    file_.require(bytes.has_value());
    return std::move(*bytes);
  }

  void claim(std::size_t size) {
    file_.require(size <= bytes_left_);
    bytes_left_ -= size;
  }

  /// Counts the whole element as read, so the caller must take its data and padding.
  Tag take_tag() {
    claim(4);
    const std::size_t first = file_.word(take(4), 0);
    const bool is_packed = first > 0xffff;  // Up to four bytes of data share the tag.
    if (!is_packed) claim(4);
    const std::size_t size = is_packed ? first >> 16U : file_.word(take(4), 0);
    file_.require(!is_packed || size <= 4);
    claim(size);
    const std::size_t padding = std::min(is_packed ? 4 - size : -size % tag_size, bytes_left_);
    claim(padding);
    return {first & 0xffffU, size, padding};
  }

  std::string take_element() {
    const Tag tag = take_tag();
    file_.require(tag.size <= limits::line_bytes);
    file_.budget.spend(tag.size, 2);  // A size doubles in memory.
    std::string data = take(tag.size);
    take(tag.padding);
    return data;
  }

  std::string take_name() {
    const std::string name = take_element();
    return name.substr(0, name.find('\0'));
  }

  std::vector<std::size_t> take_sizes() {
    const std::string bytes = take_element();
    std::vector<std::size_t> sizes(bytes.size() / 4);
    for (std::size_t index = 0; index < sizes.size(); ++index)
      sizes[index] = file_.word(bytes, index);
    return sizes;
  }

  void read_values(Variable& variable, bool is_logical = false) {
    if (!variable.holds_values() || variable.count() == 0) return;
    const Tag tag = take_tag();
    if (is_logical &&
        tag.type == int32_type) {  // Octave gives a sparse one the class of a full one.
      variable.set_other("a sparse matrix");
      return file_.require(input_.skip(tag.size + tag.padding));
    }
    std::optional<NumberType> type = number_type(tag.type);
    file_.require(type && tag.size % type->size == 0);
    type->is_big_endian = file_.is_big_endian;
    const std::size_t count = tag.size / type->size;
    file_.require(count == variable.count() || variable.form == Form::text);
    file_.budget.spend(count);
    const std::optional<Numbers> numbers = read_numbers(input_, count, *type);
    file_.require(numbers.has_value());
    variable.numbers = *numbers;
    take(tag.padding);
  }

  void read_fields(Variable& variable) {
    if (!variable.open_struct(depth_)) return;
    const std::size_t name_size = file_.word(take_element(), 0);
    const std::string names = take_element();
    if (names.empty()) return;
    file_.require(name_size > 0 && names.size() % name_size == 0);
    for (std::size_t left = variable.count(); left > 0; --left) {
      for (std::size_t at = 0; at < names.size(); at += name_size) {
        const Tag tag = take_tag();
        file_.require(tag.type == matrix_type);
        MatrixReader reader(input_, file_, tag.size, depth_ + 1);
        Variable& field = variable.fields.emplace_back(reader.read());
        file_.require(input_.skip(reader.bytes_left() + tag.padding));
        const std::string_view name = std::string_view(names).substr(at, name_size);
        field.name = name.substr(0, name.find('\0'));
        file_.budget.spend(field.name.size(), 1);
      }
    }
  }

  Input& input_;
  File& file_;
  std::size_t bytes_left_;
  int depth_;
};

}  // namespace

Variables read_mat5(Input& input, const Settings& settings, const Context& context) {
  const std::string header = input.take(header_size).value_or("");
  File file{settings, Budget(settings), header.ends_with("MI")};
  file.require(file.is_big_endian || header.ends_with("IM"));
  Variables variables;
  std::size_t inflated = 0;
  while (!input.peek(1).empty()) {
    const std::string tag = input.take(tag_size).value_or("");
    const std::size_t size = file.word(tag, 1);
    if (file.word(tag, 0) == compressed_type) {
      InflatedInput contents(input, InflatedInput::Wrapping::zlib, settings, context, inflated);
      const std::string own_tag = contents.take(tag_size).value_or("");
      file.require(file.word(own_tag, 0) == matrix_type);
      MatrixReader reader(contents, file, file.word(own_tag, 1), 0);
      variables.push_back(reader.read());
      // Writers err by up to a tag's size. Reading to the end verifies the checksum.
      file.require(contents.skip(reader.bytes_left() - std::min(reader.bytes_left(), tag_size)));
      file.require(!contents.skip(2 * tag_size + 1) && contents.bytes_taken() <= size);
      file.require(input.skip(size - contents.bytes_taken()));
      inflated = contents.bytes_given();
    } else {
      file.require(file.word(tag, 0) == matrix_type);
      MatrixReader reader(input, file, size, 0);
      variables.push_back(reader.read());
      file.require(input.skip(reader.bytes_left()));
    }
    if (variables.back().name.empty()) variables.pop_back();
  }
  return variables;
}

}  // namespace hullfit::data
