#pragma once

#include <hullfit/host/pipeline.hpp>

namespace hullfit::host {

/// What `noise.bound: auto` came to.
struct AutoBound {
  double least = 0;
  /// False if a search could not rule out that a clearly smaller bound fits too.
  bool is_least_proved = true;
  double margin = 1;
  /// With a confidence, the margin's part on the errors that other keys already allow for.
  double added = 0;
  analysis::ErrorShape shape = analysis::ErrorShape::gaussian;
  /// As asked for. Without it the bound is a guess.
  std::optional<double> confidence;
  /// For a guess, roughly how often it holds the truth, if that could be told.
  std::optional<double> coverage;
  /// What makes either figure only approximate, such as "outliers".
  std::vector<std::string> approximate;

  double bound() const { return least * margin + added; }
};

/// `problem` is that of `model` with a stated bound of zero.
AutoBound find_auto_bound(const Pipeline& pipeline, const model::Model& model,
                          const Problem& problem, const Context& context);

/// For the notes: where the bound came from, and what it rests on.
std::string describe(const AutoBound& found, std::size_t output_count);
/// A clause on how far to trust it, such as "the bound has 95% confidence if …".
std::string describe_trust(const AutoBound& found);

Value to_value(const AutoBound& found);

/// Whether a right side reads a column that a left side does, as an ARX model's does.
bool has_lagged_outputs(const model::Model& model);

}  // namespace hullfit::host
