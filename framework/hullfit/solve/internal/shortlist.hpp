#pragma once

#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/frame.hpp>
#include <optional>

#include "scan.hpp"

namespace hullfit::solve {

/// Measures strips and points from some centres, in the coordinates of a whitening frame.
///
/// With θ = c + W·z, a row's error differs from that at the centre c by at most ‖x·W‖·‖z‖. So the
/// row holds as long as ‖z‖ is at most its *clearance*, (ε − |y − x·c|) / ‖x·W‖.
class Surroundings {
 public:
  /// Whether the frame has full rank, and axis k only its first k + 1 entries.
  static bool can_use(const Frame& frame);

  /// The frame must outlive it.
  Surroundings(const Frame& frame, const std::vector<Probe>& centres);

  /// An estimate, from a sample, of the clearance that `count` of the rows fall short of.
  double radius_for(const Strips& strips, std::size_t count) const;
  NearRows rows_within(const Strips& strips, double radius, const Context& context) const;
  /// From the nearest centre, with the rounding of a clearance added. Infinite if a level is lower
  /// than the centres'.
  double distance(const Probe& probe) const;
  /// How far the first level lies above the centres'.
  double rise(const Probe& probe) const {
    return levels_.empty() ? 0 : probe.levels[0] - levels_[0];
  }
  /// The z with θ = first centre + W·z.
  Vector coordinates_of(VectorView parameters) const;

 private:
  Vector in_frame(std::vector<Wide> step) const;
  Centres centres() const;

  const Frame* frame_;
  Vector axes_;
  Vector points_;
  Matrix coordinates_;
  Vector levels_;
  /// At a distance d, a clearance can be off by `rounding_` + `rounding_share_`·d.
  double rounding_ = 0;
  double rounding_share_ = 0;
};

/// The few rows of a long record that can be broken near some centres. One pass finds them, and
/// then a point that stays near needs no other.
class Shortlist {
 public:
  enum class Use : std::uint8_t {
    /// The centres are solutions that have little way left to go.
    once,
    /// The centre is the middle of a set, and the list should cover all of it if it can.
    repeatedly,
  };

  /// Whether the strips are many enough to repay one.
  static bool suits(const Strips& strips, const Frame& frame);
  /// The size of a sample whose solutions make good centres.
  static std::size_t sample_size(const Strips& strips);
  /// Nothing if too many rows touch the centres, or are broken there. The frame must outlive it.
  static std::optional<Shortlist> around(const Strips& strips, const Frame& frame,
                                         const std::vector<Probe>& centres, Use use,
                                         const Context& context);

  /// Ever longer lists.
  const std::vector<NearRows>& tiers() const { return tiers_; }
  /// Whether the probe is so near that it breaks no row outside a tier.
  bool covers(const NearRows& tier, const Probe& probe) const;
  /// The shortest tier that holds every row that the probe breaks; null if there is none.
  const NearRows* tier_for(const Probe& probe) const;

 private:
  Shortlist(Surroundings surroundings, NearRows longest);

  Surroundings surroundings_;
  std::vector<NearRows> tiers_;
};

}  // namespace hullfit::solve
