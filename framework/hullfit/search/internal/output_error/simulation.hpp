#pragma once

#include <hullfit/search/condition.hpp>

#include "filtered_record.hpp"

namespace hullfit::search::output_error {

/// The errors that one point needs. The record must outlive it.
class Simulation {
 public:
  Simulation(const Record& record, std::size_t unit_lag, VectorView point);

  /// How the errors before each run are chosen.
  enum class Edges : std::uint8_t {
    minimax,
    /// As near to least squares as the bounds allow, if they can be met.
    least_squares,
  };

  struct Errors {
    /// For each reading of the run.
    Vector values;
    /// Those that the edge values keep level with each other. Nothing if they follow least squares.
    std::optional<std::vector<EdgeEffect::Term>> level_terms;
  };
  Errors errors_of(const Run& run, Edges edges);

  /// Appends a row for each reading, with `width` entries in its gradient. The edge values follow
  /// the point, so the gradient allows for them.
  void linearize(Edges edges, std::size_t width, Residuals& residuals);
  /// Whether errors within the bounds are proved to exist, for the numbers as typed, at every point
  /// within `radii` of this one.
  bool is_feasible(VectorView radii);

 private:
  /// An upper bound on how far these errors are from meeting a run's equations.
  double defect_of(const Run& run, VectorView errors, VectorView radii) const;
  /// How the errors change with a coordinate, at fixed edge values.
  Vector slopes(const Run& run, VectorView errors, std::size_t coordinate) const;

  const Record& record_;
  std::size_t unit_lag_;
  Vector polynomial_;
  Vector gains_;
  FilteredRecord filtered_;
};

}  // namespace hullfit::search::output_error
