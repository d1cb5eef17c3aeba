// Version 4: each matrix is five integers, a name and its numbers.
#include <array>
#include <hullfit/data/matlab/mat_versions.hpp>
#include <optional>

namespace hullfit::data {
namespace {

using Kind = NumberType::Kind;

constexpr std::size_t header_size = 20;
constexpr std::size_t longest_name = 4096;

struct Header {
  enum class Content : std::uint8_t { numbers, text, sparse };

  NumberType type;
  Content content;
  std::size_t rows;
  std::size_t columns;
  bool is_complex;
  /// With the NUL that ends it.
  std::size_t name_size;
};

std::optional<Header> parse_header(std::string_view bytes) {
  constexpr auto types = std::to_array<NumberType>({{Kind::real, 8},
                                                    {Kind::real, 4},
                                                    {Kind::signed_integer, 4},
                                                    {Kind::signed_integer, 2},
                                                    {Kind::unsigned_integer, 2},
                                                    {Kind::unsigned_integer, 1}});
  if (bytes.size() < header_size) return std::nullopt;
  for (const bool is_big_endian : {false, true}) {
    const auto word = [&](std::size_t index) {
      return integer_of(bytes.substr(4 * index, 4), is_big_endian);
    };
    // The decimal digits of the first word give the byte order, 0, the type and the content.
    const std::size_t type = word(0) / 10 % 100;
    const std::size_t content = word(0) % 10;
    if (word(0) / 1000 != (is_big_endian ? 1 : 0) || type >= types.size() || content > 2 ||
        word(3) > 1 || word(4) == 0 || word(4) > longest_name) {
      continue;
    }
    return Header{{types[type].kind, types[type].size, is_big_endian},
                  static_cast<Header::Content>(content),
                  word(1),
                  word(2),
                  word(3) == 1,
                  word(4)};
  }
  return std::nullopt;
}

}  // namespace

bool starts_like_mat4(std::string_view start) {
  const std::optional<Header> header = parse_header(start);
  return header && start.find('\0', header_size) == header_size + header->name_size - 1;
}

Variables read_mat4(Input& input, const Settings& settings) {
  Budget budget(settings);
  Variables variables;
  while (!input.peek(1).empty()) {
    const std::optional<Header> header = parse_header(input.peek(header_size));
    if (!header) fail_as_damaged_mat(settings);
    input.drop(header_size);
    const std::optional<std::string> name = input.take(header->name_size);
    if (!name) fail_as_damaged_mat(settings);
    Variable variable{.name = name->substr(0, name->find('\0')),
                      .sizes = {header->rows, header->columns}};
    if (header->content == Header::Content::text) variable.form = Variable::Form::text;
    if (header->content == Header::Content::sparse) variable.set_other("a sparse matrix");
    if (header->is_complex) variable.set_other("complex");
    budget.spend(1, sizeof(Variable) + name->size());
    if (variable.holds_values()) {
      budget.spend(variable.count());
      const auto numbers = read_numbers(input, variable.count(), header->type);
      if (!numbers) fail_as_damaged_mat(settings);
      variable.numbers = *numbers;
    } else {
      const std::size_t parts = header->is_complex ? 2 : 1;
      if (!input.skip(element_count(std::array{variable.count(), header->type.size, parts})))
        fail_as_damaged_mat(settings);
    }
    if (!variable.name.empty()) variables.push_back(std::move(variable));
  }
  return variables;
}

}  // namespace hullfit::data
