#pragma once

// What a study found: each run, and their medians.

#include <array>
#include <cstdint>
#include <hullfit/sdk/geometry.hpp>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit::host {

inline constexpr double no_number = std::numeric_limits<double>::quiet_NaN();

enum class RunStatus : std::uint8_t { ok, unbounded, empty, failed, refused };

inline constexpr std::array<std::string_view, 5> run_status_names{"ok", "unbounded", "empty",
                                                                  "failed", "refused"};

inline std::string_view name_of(RunStatus status) {
  return run_status_names.at(static_cast<std::size_t>(status));
}

/// One estimator on one grid point's data of one seed.
struct StudyRun {
  std::size_t point = 0;
  /// From 1; 0 for measured data.
  std::size_t seed = 0;
  std::string estimator;
  RunStatus status = RunStatus::failed;
  /// Why it failed or was refused.
  std::string message;
  bool is_varying = false;
  /// Known where there is a truth and an answer.
  std::optional<bool> holds_truth;
  /// By the study's quantities: empty for an empty set, NaN where there is no such interval.
  Box bounds;
  double volume = no_number;
  double seconds = no_number;

  bool has_answer() const { return status < RunStatus::failed; }
  /// As they are written: NaN for an empty set too.
  Interval ends(std::size_t quantity) const {
    const Interval side = bounds[quantity];
    return side.lower <= side.upper ? side : Interval{no_number, no_number};
  }
};

/// A varied key.
struct StudyAxis {
  std::string key;
  /// Its values as they were written.
  std::vector<std::string> labels;
  /// Their places on a scale, if all have one: a number, a percentage, or a count of rows.
  Vector positions;
  /// What that scale measures.
  std::string scale;
};

struct StudyResult {
  std::string source;
  std::vector<StudyAxis> axes;
  /// For each grid point, which value of each axis.
  std::vector<std::vector<std::size_t>> points;
  /// The parameters of all the grid points, then the derived quantities.
  std::vector<std::string> quantities;
  /// 0 for measured data.
  std::size_t seeds = 0;
  /// How the simulated errors spread; empty if that varies.
  std::string errors;
  std::vector<std::string> notes;
  /// By grid point, then by seed.
  std::vector<StudyRun> runs;

  const std::string& label(std::size_t point, std::size_t axis) const {
    return axes[axis].labels[points[point][axis]];
  }
  /// "noise.bound = 0.1, data.rows = [1, 20]", perhaps without one axis.
  std::string describe(std::size_t point, std::optional<std::size_t> besides = {}) const;
};

/// Interpolated linearly between the sorted values, among which infinite ones keep their places.
/// NaN if there are none, or one is not known.
struct Quartiles {
  double lower = no_number;
  double median = no_number;
  double upper = no_number;

  static Quartiles of(Vector values);
};

/// The runs of one estimator at one grid point. The figures are over those with an answer, and an
/// empty set has the width and the volume 0.
struct Tally {
  std::size_t point = 0;
  std::string estimator;
  bool is_varying = false;
  /// By `RunStatus`.
  std::array<std::size_t, run_status_names.size()> counts{};
  std::size_t answered = 0;
  std::size_t held = 0;
  /// By the study's quantities.
  std::vector<Quartiles> widths;
  Quartiles volume;
  Quartiles seconds;
};

/// By grid point, and then in the order in which the estimators first appear.
std::vector<Tally> tally(const StudyResult& result);

}  // namespace hullfit::host
