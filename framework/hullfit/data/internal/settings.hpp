#pragma once

#include <hullfit/data/internal/cell.hpp>
#include <hullfit/data/read.hpp>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace hullfit::data {

/// The user's options, checked.
struct Settings {
  /// Throws `InputError` for a value that is not allowed.
  Settings(std::string source_name, const ReadOptions& given);

  /// Throws `InputError` if one of `keys` is set, since it means nothing for `format`.
  void refuse(std::initializer_list<std::string_view> keys, std::string_view format) const;
  /// Throws an `InputError` that starts with the file's name.
  [[noreturn]] void fail(std::string_view cause) const;

  std::string source;
  ReadOptions options;
  std::optional<char> delimiter;
  Conventions conventions;
};

}  // namespace hullfit::data
