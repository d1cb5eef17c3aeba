#pragma once

// The XML parts of a workbook.

#include <cstddef>
#include <hullfit/data/internal/archive.hpp>
#include <pugixml.hpp>
#include <string>
#include <string_view>

namespace hullfit::data {

/// A small part, whole.
pugi::xml_document load_xml(const Archive& archive, const std::string& part);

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
