#pragma once

#include <cstddef>
#include <filesystem>
#include <hullfit/data/internal/settings.hpp>
#include <hullfit/sdk/context.hpp>
#include <optional>
#include <string>
#include <string_view>

namespace hullfit::data {

/// A source of bytes that is read once, from start to end.
class Input {
 public:
  Input() = default;
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;
  virtual ~Input() = default;

  /// Waits for at least one byte and returns how many it stored; 0 at the end.
  std::size_t read(char* buffer, std::size_t capacity);

  /// The coming bytes, which `read` will still give: at least `count`, unless the input ends first.
  std::string_view peek(std::size_t count);
  /// Drops bytes that `peek` has shown.
  void drop(std::size_t count) { ahead_start_ += count; }
  /// The next `count` bytes, or nothing if the input ends first.
  std::optional<std::string> take(std::size_t count);
  /// Passes over `count` bytes. False if the input ends first.
  [[nodiscard]] bool skip(std::size_t count);

  /// About how many bytes there are in all; 0 if that is not known.
  virtual std::size_t expected_size() const { return 0; }
  /// A file that holds the same bytes and can be opened again; empty if there is none.
  virtual std::string path() const { return {}; }

 protected:
  /// Appends the next bytes, if any are left, and says whether more may follow.
  virtual bool produce(std::string& bytes) = 0;
  /// For a source that can spare `read` a copy.
  virtual std::size_t read_directly(char* buffer, std::size_t capacity);

 private:
  std::string ahead_;
  std::size_t ahead_start_ = 0;
  bool has_ended_ = false;
};

class MemoryInput final : public Input {
 public:
  explicit MemoryInput(std::string_view text) : rest_(text), size_(text.size()) {}
  std::size_t expected_size() const override { return size_; }

 private:
  bool produce(std::string& bytes) override;

  std::string_view rest_;
  std::size_t size_;
};

/// A file, pipe or terminal. It notices cancellation while it waits.
class FileInput final : public Input {
 public:
  FileInput(const std::filesystem::path& path, const Settings& settings, const Context& context);
  /// The descriptor stays open.
  FileInput(int descriptor, const Settings& settings, const Context& context);
  ~FileInput() override;

  std::size_t expected_size() const override;
  std::string path() const override { return expected_size() > 0 ? path_ : ""; }

 private:
  bool produce(std::string& bytes) override;
  std::size_t read_directly(char* buffer, std::size_t capacity) override;

  const Settings& settings_;
  Context context_;
  std::string path_;
  int descriptor_ = -1;
  bool owns_descriptor_ = false;
};

/// The system's words for `errno`.
std::string system_cause();

}  // namespace hullfit::data
