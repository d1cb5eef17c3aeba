#include <fmt/format.h>

#include <cstdint>
#include <hullfit/data/excel/xml.hpp>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/text/fields.hpp>

namespace hullfit::data {
namespace {

std::string_view without_prefix(std::string_view name) { return name.substr(name.find(':') + 1); }

}  // namespace

pugi::xml_document load_xml(const Archive& archive, const std::string& part) {
  Archive::Part reader(archive, part, limits::workbook_index_bytes);
  const std::string_view bytes = reader.peek(SIZE_MAX);
  pugi::xml_document document;
  if (!document.load_buffer(bytes.data(), bytes.size()))
    archive.fail_as_damaged(part + " is not XML");
  return document;
}

ElementBatches::ElementBatches(const Archive& archive, const std::string& part, std::size_t limit,
                               std::string_view parent, std::string_view child)
    : archive_(archive), name_(part), part_(archive, part, limit) {
  for (std::size_t open = 0;;) {
    const std::size_t close = bytes_.find('>', open);
    if (close == npos) {
      read_more();
      continue;
    }
    std::string_view tag = std::string_view(bytes_).substr(open, close - open);
    tag.remove_prefix(tag.rfind('<') + 1);
    const std::string_view name = tag.substr(0, tag.find_first_of(" \t\r\n/"));
    open = close + 1;
    if (without_prefix(name) != parent) continue;
    is_done_ = tag.ends_with('/');
    child_start_ = fmt::format("<{}{}", name.substr(0, name.size() - parent.size()), child);
    parent_end_ = fmt::format("</{}", name);
    bytes_.erase(0, open);
    return;
  }
}

void ElementBatches::read_more() {
  if (bytes_.size() > limits::line_bytes) {
    archive_.settings().fail(fmt::format("an element of {} is longer than the limit of {} MiB",
                                         name_, limits::line_bytes / limits::mebibyte));
  }
  if (!part_.produce(bytes_)) archive_.fail_as_damaged(name_ + " ends too soon");
}

bool ElementBatches::next(pugi::xml_document& batch) {
  if (is_done_) return false;
  std::size_t size = 0;
  while (true) {
    size = bytes_.find(parent_end_);
    is_done_ = size != npos;
    if (!is_done_) size = bytes_.rfind(child_start_);
    if (is_done_ || (size != npos && size > 0)) break;
    read_more();
  }
  constexpr unsigned options =
      pugi::parse_default | pugi::parse_fragment | pugi::parse_ws_pcdata_single;
  if (!batch.load_buffer(bytes_.data(), size, options, pugi::encoding_utf8)) {
    archive_.fail_as_damaged(name_ + " is not XML");
  }
  bytes_.erase(0, size);
  while (is_done_ && part_.produce(bytes_)) bytes_.clear();
  return true;
}

bool is_named(pugi::xml_node node, std::string_view name) {
  return without_prefix(node.name()) == name;
}

pugi::xml_node child_named(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([name](pugi::xml_node child) { return is_named(child, name); });
}

std::string_view attribute_of(pugi::xml_node node, std::string_view name) {
  return node
      .find_attribute([name](pugi::xml_attribute it) { return without_prefix(it.name()) == name; })
      .value();
}

}  // namespace hullfit::data
