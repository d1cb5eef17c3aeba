#include <fmt/format.h>

#include <hullfit/data/internal/archive.hpp>
#include <hullfit/data/internal/limits.hpp>

namespace hullfit::data {

std::string_view first_zip_entry(std::string_view start) {
  constexpr std::size_t name_size_at = 26;
  constexpr std::size_t name_at = 30;
  if (!start.starts_with(zip_signature) || start.size() < name_at) return {};
  const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(start[at]); };
  return start.substr(name_at, byte(name_size_at) + std::size_t{256} * byte(name_size_at + 1));
}

Archive::Archive(Input& input, std::string_view kind, const Settings& settings,
                 const Context& context)
    : file_(input, settings),
      zip_(zip_open(file_.path().c_str(), ZIP_RDONLY, nullptr), zip_discard),
      kind_(kind),
      settings_(settings),
      context_(context) {
  if (!zip_) fail_as_damaged("it is not a whole zip file");
}

std::vector<std::string> Archive::parts() const {
  std::vector<std::string> names;
  while (const char* name = zip_get_name(zip_.get(), names.size(), 0)) names.emplace_back(name);
  return names;
}

zip_int64_t Archive::locate(const std::string& part) const {
  const zip_int64_t exact = zip_name_locate(zip_.get(), part.c_str(), 0);
  return exact >= 0 ? exact : zip_name_locate(zip_.get(), part.c_str(), ZIP_FL_NOCASE);
}

void Archive::fail_as_damaged(std::string_view cause) const {
  settings_.fail(fmt::format("the {} is damaged: {}; save it again", kind_, cause));
}

Archive::Part::Part(const Archive& archive, std::string name, std::size_t limit)
    : archive_(archive), name_(std::move(name)) {
  const auto index = static_cast<zip_uint64_t>(archive.locate(name_));
  file_.reset(zip_fopen_index(archive.zip_.get(), index, 0));
  zip_stat_t status;
  if (!file_ || zip_stat_index(archive.zip_.get(), index, 0, &status) != 0) {
    archive.fail_as_damaged(name_ + " cannot be opened");
  }
  bytes_left_ = status.size;
  if (bytes_left_ > limit) {
    archive.settings_.fail(fmt::format("{} decompresses to more than the limit of {} MiB", name_,
                                       limit / limits::mebibyte));
  }
}

bool Archive::Part::produce(std::string& bytes) {
  constexpr std::size_t piece_size = std::size_t{256} * 1024;
  archive_.context_.check_cancelled();
  const std::size_t size = bytes.size();
  bytes.resize(size + piece_size);
  const zip_int64_t result = zip_fread(file_.get(), bytes.data() + size, piece_size);
  const auto count = static_cast<std::size_t>(result);
  if (result < 0 || count > bytes_left_) archive_.fail_as_damaged(name_ + " does not decompress");
  bytes_left_ -= count;
  bytes.resize(size + count);
  return count > 0;
}

}  // namespace hullfit::data
