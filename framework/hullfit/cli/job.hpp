#pragma once

// What `run`, `compare` and `fit` share: from a request to the outputs.

#include <hullfit/api/job.hpp>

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

/// Reads the pipeline file in the first operand, with `--data` and `--set` applied.
Task read_task(const Arguments& arguments);

ExitStatus execute(Task task, const Arguments& arguments);

}  // namespace hullfit::cli
