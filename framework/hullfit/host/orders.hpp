#pragma once

// Which orders an ARX model needs.

#include <hullfit/host/order_grid.hpp>
#include <hullfit/host/pipeline.hpp>

namespace hullfit::host {

struct StructureScore {
  model::Arx orders;
  std::size_t parameter_count = 0;
  /// The least bound at which it fits the training rows, on top of the sensors' accuracies.
  double least_bound = 0;
  /// Its own, if the bound comes from the data.
  std::optional<double> bound;
  /// False if it is proved not to fit the training rows within the bound.
  bool fits = true;
  /// False if the training rows leave a parameter without a finite interval.
  bool is_bounded = true;
  /// Whether one point of its set explains all held-out rows together, where that was decided.
  std::optional<bool> consistent;
  /// Of its estimate, or of least squares if it has none, simulated on the held-out rows. −∞ if
  /// that runs off, and nothing if the output does not vary there.
  std::optional<double> fit_percent;
  /// It is consistent, and its least bound is within `OrderComparison::tightest_bound`.
  bool holds_up = false;
};

struct OrderComparison {
  std::string source;
  std::size_t rows = 0;
  std::size_t held_out_rows = 0;
  std::vector<std::string> notes;
  /// By the count of parameters, and then by the least bound.
  std::vector<StructureScore> structures;
  /// If bounds come from the data: the smallest of a structure that is consistent. A poor structure
  /// passes the held-out rows with its own wide bound, so it is held to this one.
  std::optional<double> tightest_bound;

  /// The first that holds up, or null.
  const StructureScore* simplest() const;
};

/// Fits each structure to the rows that all of them can use. The pipeline's model must be `arx`.
/// Without `validate` the last third of its rows is held out, and without a bound it is `auto`.
/// No plugin runs. Throws `InputError`, and `Cancelled` if the context is.
OrderComparison compare_orders(Pipeline pipeline, const OrderGrid& grid,
                               const Context& context = {});

Value to_value(const OrderComparison& comparison);

}  // namespace hullfit::host
