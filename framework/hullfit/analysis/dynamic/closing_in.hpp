#pragma once

// Bounds on many quantities at once, made narrower by splitting the cells that hold them back.

#include <hullfit/analysis/responses.hpp>
#include <set>

#include "cover.hpp"

namespace hullfit::analysis {

class Findings;

/// Functions of the parameters.
class Quantities {
 public:
  virtual ~Quantities() = default;

  virtual std::size_t size() const = 0;
  /// What one model gives, in ordinary arithmetic; empty where it gives nothing.
  virtual Box at(VectorView point) const = 0;
  /// In about nanoseconds.
  virtual double work_at_point() const = 0;
  /// Narrows `bounds`, which hold over the cell. Returns the direction across which a split would
  /// help most, or an empty one if none would.
  virtual Vector narrow(Probe& probe, Box& bounds, Findings& findings) const = 0;
};

/// How far the quantities are known to range. It only guides the search, and proves nothing.
class Findings {
 public:
  /// Each end of a bound may lie `tolerance` times the known width beyond what is known.
  Findings(const Quantities& quantities, Cover& cover, double tolerance);

  /// By points of the set.
  const Box& attained() const { return attained_; }
  /// How many times a bound exceeds what is allowed; at most 1 if it need not be narrower.
  double excess(std::size_t index, Interval bound) const;

  /// Some point of the cells gives at most `range.lower`, and some at least `range.upper`.
  void note_reached(std::size_t index, Interval range);
  /// Tries a point of the cell that should give about this value, if that is new.
  void suggest(std::size_t index, double value, const Spot& spot, const Cell& cell);
  void add_member(VectorView point);
  /// Renews the allowance of points to try.
  void start_cell();

 private:
  const Quantities& quantities_;
  Cover& cover_;
  double tolerance_;
  Box attained_;
  Box reached_;
  std::set<std::vector<float>> tried_;
};

/// The bounds over all the cells, and what is attained. The estimates are left out.
Envelope close_in(const Quantities& quantities, Cover& cover, double tolerance, double effort);

/// The same from cells that suit the set and the number of quantities.
Envelope envelope_of(const Quantities& quantities, const ModelSet& models, const Context& context,
                     double effort);

/// An envelope's ends may lie this share of the attained width beyond the attained ones.
inline constexpr double envelope_tolerance = 0.04;

/// A width below this share of a value is taken for rounding.
inline constexpr double rounding_width = 1e-9;

}  // namespace hullfit::analysis
