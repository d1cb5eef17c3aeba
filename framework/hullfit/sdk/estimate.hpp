#pragma once

#include <cstddef>
#include <hullfit/sdk/geometry.hpp>
#include <hullfit/sdk/set.hpp>
#include <hullfit/sdk/value.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace hullfit {

/// Why no parameter vector fits.
struct Conflict {
  /// Samples, counted from 0, that cannot hold together (with the prior, if there is one).
  /// Empty if the method cannot single any out.
  std::vector<std::size_t> samples;
  /// The least factor on the noise bounds that would make all the data consistent.
  /// Infinite if no factor does, or if it is not known.
  double scale = infinity;
};

enum class SeriesStyle { line, points, region };

struct Series {
  std::string name;
  SeriesStyle style = SeriesStyle::line;
  /// For a region, the corners of a polygon.
  std::vector<Point2> points;
};

/// A figure for the report, given as data.
struct Plot {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;
};

/// An estimator's answer. An estimator that fails throws instead.
struct Estimate {
  /// Null only together with `conflict`. The reported intervals are its bounds.
  std::shared_ptr<const Set> set;
  /// Given when the data contradict the assumptions.
  std::optional<Conflict> conflict;
  /// The central estimate; if left empty, the midpoints of the intervals.
  Vector center;
  /// The intervals are the exact hull of the feasible set.
  bool tight = false;
  /// The set's support, or the conflict, is proved in spite of rounding.
  bool certified = false;
  /// The method's own figures, as a map.
  Value details;
  /// Plain sentences that the user should read.
  std::vector<std::string> notes;
  std::vector<Plot> plots;
  /// Room for later releases; leave it null.
  Value extensions;
};

}  // namespace hullfit
