#pragma once

// Proofs that no x of an interval could have given a sample. docs/proofs.md derives them.

#include <hullfit/analysis/direction_rounding.hpp>

#include "open_sample.hpp"

namespace hullfit::analysis {

/// What is known of one half of an interval.
struct Cut {
  /// Proved to hold every x of the half that could have given the sample.
  Interval outer;
  /// A part of `outer` in which each output seems to allow every x. Nothing rests on that but how
  /// sharp the answer is.
  Interval inner;
};

class Exclusion {
 public:
  /// Both must outlive it.
  Exclusion(const OpenModel& model, const Set& set);

  const Set& set() const { return directions_.set(); }

  /// By the parameters' intervals alone. It is crude, but quick, and works at a pole or a jump.
  bool box_allows(const OpenSample& sample, Interval x) const;
  /// By the set's support, for each output alone. Nothing if a curve may be infinite in x.
  std::optional<std::array<Cut, 2>> cut(const OpenSample& sample, Interval x);
  /// Whether `jointly_allows` can exclude more than `cut`.
  bool judges_jointly() const { return model_.equations.size() > 1 && own_noise_.empty(); }
  /// By `Set::explains`, for all outputs at once.
  bool jointly_allows(const OpenSample& sample, Interval x);

 private:
  /// The equation holds if least ≤ Σ regressor·parameter ≤ most.
  struct Target {
    Curve least;
    Curve most;
  };
  /// An equation over an interval of x.
  struct Lines {
    /// By parameter.
    std::vector<Line> regressors;
    Line least;
    Line most;
    bool is_defined_throughout = true;
  };
  /// How far one side of an equation can be from failing, at the ends and the middle of an
  /// interval.
  struct Margin {
    /// Upper bounds, which stay so on the straight lines between them.
    std::array<double, 3> at{infinity, infinity, infinity};
    /// About how much too high they may be.
    double slack = 0;
  };

  std::optional<Lines> lines_of(std::size_t output, const OpenSample& sample, Interval x) const;
  ExactDirection exact_regressors(std::size_t output, const OpenSample& sample, Interval x) const;
  std::array<Margin, 2> margins(std::size_t output, const Lines& lines, const OpenSample& sample,
                                Interval x);
  /// Whether the set can make up for any reading on one side of the equation, at this x.
  bool is_limitless(std::size_t output, std::size_t side, const OpenSample& sample, double x);

  const OpenModel& model_;
  DirectionRounding directions_;
  Vector own_noise_;
  std::vector<Target> targets_;
};

}  // namespace hullfit::analysis
