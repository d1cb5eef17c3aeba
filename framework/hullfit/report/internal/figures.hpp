#pragma once

// The report's plots. They reach sets only through the `Set` interface.

#include <hullfit/host/run.hpp>

#include "chart.hpp"

namespace hullfit::report {

/// An outcome that has a set, with its colour throughout the report.
struct Subject {
  const host::Outcome* outcome = nullptr;
  std::string_view color;

  const Set& set() const { return *outcome->estimate.set; }
  const std::string& name() const { return outcome->step.name; }
  bool is_varying() const { return outcome->meaning() == Meaning::varying; }
};

struct Scene {
  const host::Run& run;
  const Context& context;
  const host::Guard& guard;
  /// The outcome that the report opens with, or null.
  const host::Outcome* lead = nullptr;
  std::vector<Subject> subjects;
  /// What could not be drawn.
  std::vector<std::string> remarks;

  /// Runs a subject's plugin code. A failure becomes a remark.
  void ask(const Subject& subject, const std::function<void()>& work);
};

/// The one parameter value that stands for an outcome.
struct Reference {
  VectorView point;
  /// Such as "the estimate".
  std::string_view name;
};

/// The estimate, else the set's centre, else least squares, else no point.
Reference reference_of(const host::Outcome& outcome, const host::Dataset& dataset);

/// Takes a chart, and returns whether there is room for more.
using ChartSink = std::function<bool(const Chart&)>;

/// A finite view of every subject's interval, for a parameter or, after those, a derived quantity.
Interval view_of(const Scene& scene, std::size_t index);

void draw_intervals(Scene& scene, const ChartSink& sink);
void draw_pairs(Scene& scene, const ChartSink& sink);
void draw_leading_band(Scene& scene, const ChartSink& sink);
void draw_other_bands(Scene& scene, const ChartSink& sink);
void draw_dynamics(Scene& scene, const ChartSink& sink);
void draw_convergence(Scene& scene, const ChartSink& sink);
void draw_plugin_plots(Scene& scene, const ChartSink& sink);

}  // namespace hullfit::report
