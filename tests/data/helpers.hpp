#pragma once

#include <catch2/catch.hpp>
#include <filesystem>
#include <fstream>
#include <hullfit/data/read.hpp>
#include <sstream>
#include <string>
#include <support/checks.hpp>

namespace hullfit::data::testing {

using hullfit::testing::error_of;

inline std::filesystem::path fixture(const std::string& name) {
  return std::filesystem::path(HULLFIT_SOURCE_DIR) / "tests/data/fixtures" / name;
}

inline std::string bytes_of(const std::filesystem::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

inline Table parse(std::string_view text, const ReadOptions& options = {}) {
  return parse_table("data.csv", text, options);
}

inline Vector values(const Table& table, std::string_view name) {
  const Column column = table.numbers(table.find(name).value());
  return {column.data(), column.data() + column.size()};
}

/// Why `text` cannot be read or, if a column is named, why that cannot be used.
inline std::string refusal(std::string_view text, const ReadOptions& options = {},
                           std::string_view column = {}) {
  return error_of([&] {
    const Table table = parse(text, options);
    if (!column.empty()) values(table, column);
  });
}

}  // namespace hullfit::data::testing
