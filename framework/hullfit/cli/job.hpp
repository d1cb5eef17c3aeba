#pragma once

// What `run`, `compare` and `fit` share: from a pipeline to the outputs.

#include <hullfit/host/run.hpp>

#include "arguments.hpp"

namespace hullfit::cli {

struct Job {
  host::Run run;
  bool is_comparison = false;
  /// For the report.
  std::string pipeline_text;
  /// Writes the pipeline for `--save-pipeline`, once the estimators are known.
  std::function<std::string(const host::Plan&)> pipeline_to_save;
};

/// Reads the pipeline file in the first operand, with `--data` and `--set` applied, and its data.
Job load_job(const Arguments& arguments);

/// Refuses output flags that would overwrite one of these files, or cannot be written.
void check_output_flags(const Arguments& arguments,
                        const std::vector<std::filesystem::path>& inputs);

ExitStatus execute(Job job, const Arguments& arguments);

}  // namespace hullfit::cli
