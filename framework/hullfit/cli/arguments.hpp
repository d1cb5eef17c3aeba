#pragma once

#include <hullfit/host/node.hpp>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace hullfit::cli {

struct Flag {
  std::string name;
  /// What the help calls its value; empty for a switch.
  std::string value;
  std::string help;
  bool repeats = false;
  /// How many words its value has.
  std::size_t word_count = 1;
};

using Flags = std::vector<Flag>;

Flags operator+(Flags first, const Flags& second);

/// Flags that several commands share.
Flags reading_flags();
Flags selection_flags();
Flags output_flags();
Flags pipeline_flags();
Flag plugin_path_flag();

struct Arguments {
  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>> flags;

  bool has(const std::string& flag) const { return flags.contains(flag); }
  std::optional<std::string> value(const std::string& flag) const;
  std::vector<std::string> values(const std::string& flag) const;

  std::vector<std::filesystem::path> plugin_folders() const;
  std::size_t thread_count() const;
  /// A `data` block for these files, with the reading and selection flags.
  host::Node data_block(const std::vector<std::string>& files) const;
};

/// As a `data` block's `file`: one name, or a list.
Value file_value(const std::vector<std::string>& files);

/// `a,b`, `1:20` and YAML's `[a, b]` all give lists.
host::Node list_argument(const std::string& text, const std::shared_ptr<const host::Origin>& origin,
                         const char* separators);

enum ExitStatus { done = 0, failure = 1, bad_input = 2, contradicted = 3, interrupted = 130 };

struct Command {
  std::string name;
  /// As in the usage line. One in brackets is optional, and one that ends in dots may repeat.
  std::vector<std::string> operands;
  std::string summary;
  std::string example;
  Flags flags;
  ExitStatus (*run)(const Arguments&) = nullptr;
};

/// Throws `InputError`. With `--help`, the operands are not checked.
Arguments parse_arguments(const Command& command, std::vector<std::string> words);
std::string help_for(const Command& command);

}  // namespace hullfit::cli
