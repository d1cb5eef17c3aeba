#include <fmt/format.h>
#include <matio.h>
#include <zlib.h>

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/matlab/mat_check.hpp>

namespace hullfit::data {
namespace {

constexpr std::size_t header_size = 128;
constexpr std::size_t tag_size = 8;
/// Enough of a variable to hold its class, size and name.
constexpr std::size_t start_size = 1024;

class MatChecker {
 public:
  MatChecker(const std::string& path, const Settings& settings, const Context& context)
      : file_(path, std::ios::binary | std::ios::ate), settings_(settings), context_(context) {}

  std::vector<MatObject> check() {
    const auto file_size = static_cast<std::size_t>(file_.tellg());
    file_.seekg(0);
    const std::string header = read(std::min(file_size, header_size));
    if (header.ends_with(std::string_view("\0\2IM", 4))) check_hdf5_length(file_size);
    is_big_endian_ = header.ends_with(std::string_view("\1\0MI", 4));
    if (!is_big_endian_ && !header.ends_with(std::string_view("\0\1IM", 4))) return {};
    for (std::size_t position = header_size; position < file_size;) {
      file_.seekg(static_cast<std::streamoff>(position));
      const std::string tag = read(tag_size);
      const std::size_t size = word(tag, 4);
      position += tag_size + size;
      require(position <= file_size);
      check_variable(word(tag, 0) == MAT_T_COMPRESSED ? inflate_start(size)
                                                      : tag + read(std::min(size, start_size)));
    }
    return objects_;
  }

 private:
  struct Element {
    std::uint32_t type;
    std::size_t size;
    /// As much of it as is at hand.
    std::string_view data;
  };

  void require(bool is_sound) const {
    if (!is_sound) fail_as_damaged_mat(settings_);
  }

  /// A version 7.3 file is HDF5 from byte 512 on, whose superblock says where the file ends. matio
  /// takes a shorter one for a file with no variables.
  void check_hdf5_length(std::size_t file_size) {
    file_.seekg(512);
    const std::string superblock = read(56);
    const std::size_t version = static_cast<unsigned char>(superblock[8]);
    require(superblock.starts_with("\x89HDF"));
    if (superblock[version < 2 ? 13 : 9] != 8) return;
    const std::size_t end_address = version == 0 ? 40 : version == 1 ? 44 : 28;
    require(word(superblock, end_address) +
                (std::size_t{word(superblock, end_address + 4)} << 32) <=
            file_size);
  }

  std::string read(std::size_t size) {
    std::string bytes(size, '\0');
    require(file_.read(bytes.data(), static_cast<std::streamsize>(size)).good());
    return bytes;
  }

  std::uint32_t word(std::string_view bytes, std::size_t offset) const {
    require(offset + 4 <= bytes.size());
    std::uint32_t value = 0;
    for (std::size_t index = 0; index < 4; ++index) {
      value = value << 8U |
              static_cast<unsigned char>(bytes[offset + (is_big_endian_ ? index : 3 - index)]);
    }
    return value;
  }

  Element take_element(std::string_view& bytes) const {
    const std::uint32_t first = word(bytes, 0);
    const bool is_packed = first > 0xffff;  // Up to four bytes of data share the tag.
    const std::size_t size = is_packed ? first >> 16U : word(bytes, 4);
    const Element element{first & 0xffffU, size, bytes.substr(is_packed ? 4 : tag_size, size)};
    bytes.remove_prefix(std::min(bytes.size(), tag_size + (is_packed ? 0 : (size + 7) / 8 * 8)));
    return element;
  }

  void check_limit(std::size_t more) const {
    if (inflated_ + more <= limits::decompressed_bytes) return;
    settings_.fail(fmt::format("it decompresses to more than the limit of {} MiB",
                               limits::decompressed_bytes / limits::mebibyte));
  }

  std::string inflate_start(std::size_t size) {
    z_stream stream{};
    if (inflateInit(&stream) != Z_OK) throw std::bad_alloc();
    const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
    std::string input;
    std::string start;
    for (int status = Z_OK; status != Z_STREAM_END;) {
      context_.check_cancelled();
      if (stream.avail_in == 0) {
        input = read(std::min(size, output_.size()));
        size -= input.size();
        stream.next_in = reinterpret_cast<Bytef*>(input.data());
        stream.avail_in = static_cast<uInt>(input.size());
      }
      stream.next_out = reinterpret_cast<Bytef*>(output_.data());
      stream.avail_out = static_cast<uInt>(output_.size());
      status = inflate(&stream, Z_NO_FLUSH);
      require(status == Z_OK || status == Z_STREAM_END);
      start.append(output_, 0,
                   std::min(output_.size() - stream.avail_out, start_size - start.size()));
      if (start.size() < tag_size) continue;
      check_limit(word(start, 4));
      require(stream.total_out <= word(start, 4) + 2 * tag_size);
    }
    inflated_ += stream.total_out;
    require(stream.total_out >= word(start, 4));
    return start;
  }

  void check_variable(std::string_view bytes) {
    require(word(bytes, 0) == MAT_T_MATRIX);
    const std::size_t size = word(bytes, 4);
    if (size == 0) return;
    bytes.remove_prefix(tag_size);
    const std::uint32_t class_type = word(take_element(bytes).data, 0) & 0xffU;
    if (class_type == MAT_C_OPAQUE) {
      const std::string name(take_element(bytes).data);
      take_element(bytes);
      objects_.push_back({name, std::string(take_element(bytes).data)});
    } else if (class_type >= MAT_C_DOUBLE && class_type <= MAT_C_UINT64) {
      const std::string_view dimensions = take_element(bytes).data;
      double count = 1;
      for (std::size_t at = 0; at < dimensions.size(); at += 4) count *= word(dimensions, at);
      take_element(bytes);
      if (count == 0) return;
      const Element numbers = take_element(bytes);
      require(numbers.type <= MAT_T_UINT64 && numbers.size < size);
      const std::size_t each = Mat_SizeOf(static_cast<matio_types>(numbers.type));
      require(count * static_cast<double>(each) == static_cast<double>(numbers.size));
    }
  }

  std::ifstream file_;
  const Settings& settings_;
  const Context& context_;
  std::string output_ = std::string(std::size_t{64} * 1024, '\0');
  bool is_big_endian_ = false;
  std::size_t inflated_ = 0;
  std::vector<MatObject> objects_;
};

}  // namespace

std::vector<MatObject> check_mat_file(const std::string& path, const Settings& settings,
                                      const Context& context) {
  return MatChecker(path, settings, context).check();
}

void fail_as_damaged_mat(const Settings& settings) {
  settings.fail("the MAT file is damaged or cut short; save it again");
}

}  // namespace hullfit::data
