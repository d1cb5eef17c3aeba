#pragma once

#include <zip.h>

#include <cstddef>
#include <hullfit/data/internal/settings.hpp>
#include <memory>
#include <pugixml.hpp>
#include <string>
#include <string_view>

namespace hullfit::data {

/// The zip file that a workbook is.
class Archive {
 public:
  Archive(const std::string& path, const Settings& settings);

  bool has(const std::string& part) const;
  /// A small part, whole.
  pugi::xml_document load(const std::string& part) const;
  const Settings& settings() const { return settings_; }
  [[noreturn]] void fail_as_damaged(std::string_view cause) const;

  class Part {
   public:
    /// Refuses a part that decompresses to more than `limit` bytes.
    Part(const Archive& archive, std::string name, std::size_t limit);
    /// Appends more bytes. False at the end, by when the checksum has been verified.
    bool read_more(std::string& bytes);

   private:
    const Archive& archive_;
    std::string name_;
    std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file_;
    std::size_t bytes_left_ = 0;
  };

 private:
  std::unique_ptr<zip_t, void (*)(zip_t*)> zip_;
  const Settings& settings_;
};

/// The children of one element of a large part, a batch at a time, so that memory stays small.
class ElementBatches {
 public:
  ElementBatches(const Archive& archive, const std::string& part, std::size_t limit,
                 std::string_view parent, std::string_view child);

  /// Replaces `batch`. False at the end.
  bool next(pugi::xml_document& batch);

 private:
  void read_more();

  const Archive& archive_;
  std::string name_;
  Archive::Part part_;
  std::string bytes_;
  std::string child_start_;
  std::string parent_end_;
  bool is_done_ = false;
};

/// These pass over namespace prefixes, which writers choose freely.
bool is_named(pugi::xml_node node, std::string_view name);
pugi::xml_node child_named(pugi::xml_node parent, std::string_view name);
std::string_view attribute_of(pugi::xml_node node, std::string_view name);

}  // namespace hullfit::data
