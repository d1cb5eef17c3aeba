#pragma once

#include <hullfit/api/flags.hpp>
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

struct Arguments : api::FlagValues {
  std::vector<std::string> operands;
};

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
