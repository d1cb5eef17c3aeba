#pragma once

// What an open model's curves do over an interval of x, at one sample.

#include <hullfit/expression/branches.hpp>
#include <hullfit/expression/enclosure.hpp>
#include <hullfit/model/samples.hpp>

#include "open_model.hpp"

namespace hullfit::analysis {

/// Wherever in an interval a curve is defined, it lies within error + spread of
/// value + slope·(x − c), with c the interval's midpoint.
struct Line {
  double value = 0;
  double slope = 0;
  /// From rounding and from bending.
  double error = infinity;
  /// From the accuracies of readings.
  double spread = 0;
  /// About how much of error + spread a narrower interval would remove. It is no bound.
  double slack = 0;
  bool is_defined_throughout = true;

  double radius() const { return expression::add_upward(error, spread); }
  /// The line itself at these x − c, without its radius.
  Interval at(Interval offset) const;
};

class OpenSample {
 public:
  /// `samples` are of the model's `known`, and must outlive it.
  OpenSample(const OpenModel& model, const model::Samples& samples, std::size_t sample);

  /// Holds each known part.
  const Box& known() const { return known_; }

  expression::Branches values(const Curve& curve, Interval x) const;
  /// Its error is infinite if the curve may be too large for a set to be asked about.
  Line line(const Curve& curve, Interval x) const;
  /// In terms of x as an unknown, so what is zero is so for every x.
  expression::Exact exact(const Curve& curve, Interval x) const;

 private:
  /// Of a number or a known part.
  Interval constant(const model::Node& leaf) const;
  /// With the readings' errors within `share` of their accuracies.
  expression::Enclosure enclose(const Curve& curve, Interval x, double share = 1) const;

  const model::Samples& samples_;
  std::size_t sample_;
  std::size_t variable_count_;
  Box known_;
};

}  // namespace hullfit::analysis
