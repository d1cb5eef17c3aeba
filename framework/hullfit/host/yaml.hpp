#pragma once

#include <hullfit/host/node.hpp>

namespace hullfit::host {

inline constexpr std::size_t most_pipeline_bytes = std::size_t{4} << 20;
inline constexpr std::size_t most_pipeline_depth = 64;
/// With aliases expanded; every 64 bytes of text count as one more.
inline constexpr std::size_t most_pipeline_nodes = 2'000'000;

/// One document, with aliases and `<<` resolved. Throws `InputError` for bad syntax, a repeated key
/// or a tree past the limits.
Node parse_yaml(const std::string& text, const std::shared_ptr<const Origin>& origin);

Node load_yaml(const std::filesystem::path& path);

std::string to_yaml(const Node& node);

/// Applies `key.path=value`. A list's item goes by its position from 0, or by its name or plugin.
/// The value is YAML; a blank one removes the key.
void apply_setting(Node& root, const std::string& setting);

/// The same for a key's path and a value that are apart. A null value removes the key, if it is
/// there. Errors name the place of `path`.
void set_key(Node& root, const Node& path, Node value);

/// A command-line value: a YAML list or map if it opens with a bracket, otherwise plain text.
Node parse_argument(const std::string& text, const std::shared_ptr<const Origin>& origin);

}  // namespace hullfit::host
