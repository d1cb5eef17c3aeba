#pragma once

#include <cstddef>
#include <cstdint>
#include <hullfit/data/internal/input.hpp>
#include <memory>
#include <string>
#include <string_view>

struct z_stream_s;

namespace hullfit::data {

inline bool starts_like_gzip(Input& input) { return input.peek(2).starts_with("\x1f\x8b"); }

/// What compressed bytes hold, given as soon as they arrive. It ends only once the checksum has
/// been verified, and throws `InputError` for damage or past the limit on decompressed size.
class InflatedInput final : public Input {
 public:
  enum class Wrapping : std::uint8_t {
    /// One stream, after which the input is left as it is.
    zlib,
    /// Members one after another, up to the end of the input.
    gzip,
  };

  /// `given_before` bytes of the same file count towards the limit.
  InflatedInput(Input& packed, Wrapping wrapping, const Settings& settings, const Context& context,
                std::size_t given_before = 0);
  ~InflatedInput() override;

  std::size_t bytes_taken() const { return bytes_taken_; }
  std::size_t bytes_given() const { return bytes_given_; }

 private:
  bool produce(std::string& bytes) override;
  bool start_next_member();
  [[noreturn]] void fail(std::string_view fault) const;

  Input& packed_;
  Wrapping wrapping_;
  const Settings& settings_;
  Context context_;
  std::unique_ptr<z_stream_s> stream_;
  bool is_member_done_ = false;
  std::size_t bytes_taken_ = 0;
  std::size_t bytes_given_;
};

}  // namespace hullfit::data
