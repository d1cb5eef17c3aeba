#include <fmt/format.h>

#include <algorithm>
#include <hullfit/data/arrays/array_table.hpp>
#include <hullfit/data/internal/archive.hpp>
#include <hullfit/data/numpy/npy_header.hpp>
#include <hullfit/data/numpy/numpy_table.hpp>
#include <hullfit/data/text/encoding.hpp>
#include <hullfit/data/text/fields.hpp>
#include <utility>

namespace hullfit::data {
namespace {

constexpr std::string_view signature = "\x93NUMPY";
constexpr std::string_view extension = ".npy";

class NpyReader {
 public:
  explicit NpyReader(const Settings& settings) : settings_(settings), budget_(settings) {}

  /// `key` is the array's name in an .npz file, and empty for an .npy file.
  void read(Input& input, const std::string& key) {
    const std::string name = key.empty() ? "array" : key;
    const NpyHeader header = read_header(input, name);
    if (header.has_objects) {
      arrays.push_back(
          {.name = name,
           .obstacle = "Python objects, which are never unpickled",
           .advice = "save arrays of numbers, as with numpy.savez('data.npz', t=t, y=y)"});
      return;
    }
    std::vector<Slot> slots;
    for (const NpyHeader::Field& field : header.fields) {
      if (field.obstacle.empty() && fits_matrix(header.sizes)) slots.push_back(field.slot);
    }
    const std::vector<Numbers> numbers = read_body(input, header, slots, name);
    auto next = numbers.begin();
    for (const NpyHeader::Field& field : header.fields) {
      Array array{.name = name, .obstacle = std::string(field.obstacle), .kind = field.kind};
      if (!field.name.empty()) array.name = key.empty() ? field.name : key + '.' + field.name;
      if (array.name != field.name) array.short_name = field.name.substr(field.name.rfind('.') + 1);
      budget_.spend(1, sizeof(Array) + array.name.size());
      array.set_shape(header.sizes);
      if (key.empty() && field.name.empty()) array.labels = {"c1"};
      if (array.obstacle.empty()) {
        array.numbers = *next++;
        if (!header.is_fortran_order) {
          std::swap(array.rows, array.columns);
          array.transpose();
        }
      }
      arrays.push_back(std::move(array));
    }
  }

  Arrays arrays;

 private:
  [[noreturn]] void fail(const std::string& name, std::string_view fault) const {
    settings_.fail(fmt::format("the NumPy file is damaged: '{}' {}; save it again", name, fault));
  }

  NpyHeader read_header(Input& input, const std::string& name) const {
    const std::string start = input.take(signature.size() + 2).value_or("");
    const int version = start.starts_with(signature) ? start[signature.size()] : 0;
    const std::size_t size = integer_of(input.take(version == 1 ? 2 : 4).value_or(""), false);
    std::optional<NpyHeader> header;
    if (version >= 1 && version <= 3 && size <= limits::line_bytes)
      header = parse_npy_header(to_utf8(input.take(size).value_or(""), "latin1"));
    if (!header) fail(name, "has no header that can be read");
    return std::move(*header);
  }

  std::vector<Numbers> read_body(Input& input, const NpyHeader& header,
                                 const std::vector<Slot>& slots, const std::string& name) {
    if (slots.empty()) return {};
    const std::size_t count = element_count(header.sizes);
    budget_.spend(count, std::max(header.record_size, slots.size() * sizeof(double)));
    std::optional<std::vector<Numbers>> numbers =
        read_records(input, count, header.record_size, slots);
    if (!numbers) fail(name, "is cut short");
    if (input.peek(signature.size()).starts_with(signature))
      settings_.fail("it holds several arrays end to end; save them by name with numpy.savez");
    if (!input.peek(1).empty()) fail(name, "is longer than its header says");
    return std::move(*numbers);
  }

  const Settings& settings_;
  Budget budget_;
};

}  // namespace

bool starts_like_numpy(std::string_view start) {
  return start.starts_with(signature) || first_zip_entry(start).ends_with(extension);
}

TableData read_numpy(Input& input, const Settings& settings, const Context& context) {
  settings.refuse({"skip", "delimiter", "decimal", "encoding", "sheet", "dates"}, "a NumPy file");
  NpyReader reader(settings);
  if (input.peek(signature.size()).starts_with(signature)) {
    reader.read(input, "");
  } else {
    const Archive archive(input, "NumPy file", settings, context);
    for (const std::string& part : archive.parts()) {
      if (!part.ends_with(extension)) continue;
      Archive::Part bytes(archive, part, limits::decompressed_bytes);
      reader.read(bytes, part.substr(0, part.size() - extension.size()));
    }
  }
  return table_of_arrays(std::move(reader.arrays), "NumPy file", settings);
}

}  // namespace hullfit::data
