#pragma once

// A pipeline's `track` block.

#include <hullfit/analysis/tracking.hpp>
#include <hullfit/host/dataset.hpp>

namespace hullfit::host {

struct TrackSpec {
  std::optional<std::size_t> window;
  /// Rates are rounded upward. The first is for every parameter.
  double drift = 0;
  std::vector<model::Named<double>> drift_by_parameter;
  analysis::OnConflict on_conflict = analysis::OnConflict::restart;

  bool drifts() const;
};

/// The defaults if the pipeline has no such block. These throw `InputError`.
TrackSpec parse_track(const Node& pipeline);
/// Refuses what no model can be tracked with.
void require_trackable(const Pipeline& pipeline);
/// For a dataset with the first samples, the prior and the constraints. The earlier set is left to
/// fill in.
analysis::TrackRules track_rules(const Pipeline& pipeline, const Dataset& dataset);

}  // namespace hullfit::host
