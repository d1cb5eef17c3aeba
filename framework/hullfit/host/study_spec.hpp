#pragma once

// A pipeline's `study` block, and the pipelines that it stands for.

#include <hullfit/host/pipeline.hpp>
#include <hullfit/model/synthesis.hpp>

namespace hullfit::host {

struct VariedKey {
  Node path;
  std::vector<Node> values;
};

struct StudySpec {
  /// Empty for a sweep of the measured data.
  std::vector<model::Named<double>> truth;
  model::ErrorLaw errors = model::ErrorLaw::uniform;
  std::size_t seeds = 1;
  std::vector<VariedKey> vary;
};

/// The defaults if the pipeline has no such block. These throw `InputError`.
StudySpec parse_study(const Node& pipeline);

struct GridPoint {
  /// For each varied key, which of its values.
  std::vector<std::size_t> choices;
  Pipeline pipeline;
  /// Without `vary`.
  StudySpec study;
};

/// Every combination of the values, with the last key changing fastest. All have a truth, or none.
std::vector<GridPoint> expand_grid(const Node& pipeline, const Tables& tables);

std::string_view name_of(model::ErrorLaw law);

/// A value on one line, as in "[1, 20]".
std::string label_of(const Node& value);

}  // namespace hullfit::host
