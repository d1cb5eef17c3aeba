#include <fmt/format.h>

#include <hullfit/data/excel/archive.hpp>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/text/fields.hpp>

namespace hullfit::data {
namespace {

constexpr std::size_t piece_size = std::size_t{256} * 1024;

std::string_view without_prefix(std::string_view name) { return name.substr(name.find(':') + 1); }

}  // namespace

Archive::Archive(const std::string& path, const Settings& settings)
    : zip_(zip_open(path.c_str(), ZIP_RDONLY, nullptr), zip_discard), settings_(settings) {
  if (!zip_) fail_as_damaged("it is not a whole zip file");
}

bool Archive::has(const std::string& part) const {
  return zip_name_locate(zip_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

pugi::xml_document Archive::load(const std::string& part) const {
  Part reader(*this, part, limits::workbook_index_bytes);
  std::string bytes;
  while (reader.read_more(bytes)) {
  }
  pugi::xml_document document;
  if (!document.load_buffer(bytes.data(), bytes.size())) fail_as_damaged(part + " is not XML");
  return document;
}

void Archive::fail_as_damaged(std::string_view cause) const {
  settings_.fail(fmt::format("the workbook is damaged: {}; save it again", cause));
}

Archive::Part::Part(const Archive& archive, std::string name, std::size_t limit)
    : archive_(archive),
      name_(std::move(name)),
      file_(zip_fopen(archive.zip_.get(), name_.c_str(), ZIP_FL_NOCASE), zip_fclose) {
  zip_stat_t status;
  if (!file_ || zip_stat(archive.zip_.get(), name_.c_str(), ZIP_FL_NOCASE, &status) != 0) {
    archive.fail_as_damaged(name_ + " cannot be opened");
  }
  bytes_left_ = status.size;
  if (bytes_left_ > limit) {
    archive.settings_.fail(fmt::format("{} decompresses to more than the limit of {} MiB", name_,
                                       limit / limits::mebibyte));
  }
}

bool Archive::Part::read_more(std::string& bytes) {
  const std::size_t size = bytes.size();
  bytes.resize(size + piece_size);
  const zip_int64_t result = zip_fread(file_.get(), bytes.data() + size, piece_size);
  const auto count = static_cast<std::size_t>(result);
  if (result < 0 || count > bytes_left_) archive_.fail_as_damaged(name_ + " does not decompress");
  bytes_left_ -= count;
  bytes.resize(size + count);
  return count > 0;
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
  if (!part_.read_more(bytes_)) archive_.fail_as_damaged(name_ + " ends too soon");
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
  while (is_done_ && part_.read_more(bytes_)) bytes_.clear();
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
