#define ZLIB_CONST
#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <hullfit/data/internal/inflated_input.hpp>
#include <hullfit/data/internal/limits.hpp>
#include <new>

namespace hullfit::data {

InflatedInput::InflatedInput(Input& packed, Wrapping wrapping, const Settings& settings,
                             const Context& context, std::size_t given_before)
    : packed_(packed),
      wrapping_(wrapping),
      settings_(settings),
      context_(context),
      stream_(std::make_unique<z_stream>()),
      bytes_given_(given_before) {
  constexpr int expect_gzip = 16;
  const int window = MAX_WBITS + (wrapping == Wrapping::gzip ? expect_gzip : 0);
  if (inflateInit2(stream_.get(), window) != Z_OK) throw std::bad_alloc();
}

InflatedInput::~InflatedInput() { inflateEnd(stream_.get()); }

bool InflatedInput::produce(std::string& bytes) {
  constexpr uInt piece_size = 64 * 1024;
  context_.check_cancelled();
  if (is_member_done_ && !start_next_member()) return false;
  // zlib may hold output back, so it is asked before waiting for more input.
  const std::string_view packed = packed_.peek(0).substr(0, piece_size);
  const std::size_t size = bytes.size();
  bytes.resize(size + piece_size);
  stream_->next_in = reinterpret_cast<const Bytef*>(packed.data());
  stream_->avail_in = static_cast<uInt>(packed.size());
  stream_->next_out = reinterpret_cast<Bytef*>(bytes.data() + size);
  stream_->avail_out = piece_size;
  const int status = inflate(stream_.get(), Z_NO_FLUSH);
  bytes.resize(bytes.size() - stream_->avail_out);
  packed_.drop(packed.size() - stream_->avail_in);
  bytes_taken_ += packed.size() - stream_->avail_in;
  bytes_given_ += bytes.size() - size;
  is_member_done_ = status == Z_STREAM_END;

  if (status == Z_MEM_ERROR) throw std::bad_alloc();
  if (status == Z_BUF_ERROR) {
    if (packed_.peek(1).empty()) fail("cut short");
  } else if (status != Z_OK && !is_member_done_) {
    fail("damaged");
  }
  if (bytes_given_ > limits::decompressed_bytes) {
    settings_.fail(fmt::format("it decompresses to more than the limit of {} MiB",
                               limits::decompressed_bytes / limits::mebibyte));
  }
  return true;
}

void InflatedInput::fail(std::string_view fault) const {
  settings_.fail(fmt::format("its {} data are {}; copy or save it again",
                             wrapping_ == Wrapping::gzip ? "gzip" : "compressed", fault));
}

bool InflatedInput::start_next_member() {
  if (wrapping_ == Wrapping::zlib) return false;
  while (packed_.peek(1).starts_with('\0')) packed_.drop(1);  // Padding to a whole block.
  if (packed_.peek(1).empty()) return false;
  inflateReset(stream_.get());
  return true;
}

}  // namespace hullfit::data
