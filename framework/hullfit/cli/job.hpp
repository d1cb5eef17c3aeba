#pragma once

// What the commands on a pipeline share: from a request to the outputs.

#include <hullfit/api/job.hpp>
#include <hullfit/host/outputs.hpp>

#include "arguments.hpp"

namespace hullfit::cli {

struct Task {
  api::Request request;
  /// The pipeline's file, if it has one.
  std::optional<std::filesystem::path> file;
  /// For the report, if the pipeline is still as it was written.
  std::optional<std::string> text;
  /// Writes the pipeline for `--save-pipeline`.
  std::function<std::string(const host::Run&)> pipeline_to_save;
};

struct Output {
  std::string flag;
  host::Destination destination;
  std::string content;
  bool is_written = false;
};

/// Those of the flags that are given. Refuses one that would overwrite an input, or cannot be
/// written.
std::vector<Output> outputs_of(const Arguments& arguments, const std::vector<std::string>& flags,
                               const std::vector<std::filesystem::path>& inputs);

/// Writes the outputs, and calls `announce` with whether standard output is free for a table.
ExitStatus deliver(std::vector<Output>& outputs, const std::function<ExitStatus(bool)>& announce);

/// Reads the pipeline file in the first operand, with `--data` and `--set` applied.
Task read_task(const Arguments& arguments);

ExitStatus execute(Task task, const Arguments& arguments);

}  // namespace hullfit::cli
