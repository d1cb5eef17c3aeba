#pragma once

#include <zip.h>

#include <cstddef>
#include <hullfit/data/internal/input.hpp>
#include <hullfit/data/internal/seekable_file.hpp>
#include <hullfit/data/internal/settings.hpp>
#include <hullfit/sdk/context.hpp>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit::data {

inline constexpr std::string_view zip_signature = "PK\3\4";

/// The name of the first entry, if `start` is the start of a zip file.
std::string_view first_zip_entry(std::string_view start);

/// A zip file. A part is found by its exact name, or else in spite of letter case.
class Archive {
 public:
  /// `kind` is what messages call it, as in "workbook".
  Archive(Input& input, std::string_view kind, const Settings& settings, const Context& context);

  std::vector<std::string> parts() const;
  bool has(const std::string& part) const { return locate(part) >= 0; }
  const Settings& settings() const { return settings_; }
  [[noreturn]] void fail_as_damaged(std::string_view cause) const;

  class Part final : public Input {
   public:
    /// Refuses a part that decompresses to more than `limit` bytes.
    Part(const Archive& archive, std::string name, std::size_t limit);
    /// Appends more bytes. False at the end, by when the checksum has been verified.
    bool produce(std::string& bytes) override;

   private:
    const Archive& archive_;
    std::string name_;
    std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file_{nullptr, zip_fclose};
    std::size_t bytes_left_ = 0;
  };

 private:
  zip_int64_t locate(const std::string& part) const;

  SeekableFile file_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> zip_;
  std::string_view kind_;
  const Settings& settings_;
  Context context_;
};

}  // namespace hullfit::data
