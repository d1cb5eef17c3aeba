#pragma once

#include <hullfit/search/search.hpp>
#include <hullfit/solve/linear_program.hpp>

namespace hullfit::search {

/// The LP of a box and the cuts that some conditions give for it, which it asks for as it goes.
/// Every bound is proved from the multipliers (Neumaier and Shcherbina 2004).
class CutProgram {
 public:
  /// The conditions must be relaxed for this box, and outlive the program.
  CutProgram(const Box& box, const Conditions& conditions);

  struct Answer {
    /// Of ± the coordinate, or of direction·θ: −∞ if no point is feasible, +∞ if nothing could be
    /// proved.
    double bound = infinity;
    /// Where the LP is at its best; empty if there is no such point.
    Vector point;
    /// The cuts that prove the bound.
    std::vector<std::size_t> cuts;
  };
  /// Over the points that explain all samples but those left out.
  Answer maximize(End end, const SampleList& left_out);
  /// The same for direction·θ.
  Answer maximize(const Vector& direction, const SampleList& left_out);

  /// Every feasible point of the cell is now known to lie here, which later proofs may use.
  void narrow(const Box& box) { box_ = box; }

  const std::vector<Cut>& cuts() const { return cuts_; }
  const Cut& cut(std::size_t index) const { return cuts_[index]; }
  /// The condition that gave it.
  std::size_t owner(std::size_t index) const { return owners_[index]; }
  std::size_t work() const { return work_; }

 private:
  /// The LP maximises `local`·z, which is `objective`·θ over `unit`, but for a constant.
  Answer maximize(const Vector& objective, const Vector& local, double unit, bool from_above,
                  const SampleList& left_out);
  /// Returns how many new cuts the point breaks.
  std::size_t gather(const Vector& point, const SampleList& left_out);
  void scale_unbounded_coordinates();
  double easing_of(const Cut& cut) const;
  void add_row(const Cut& cut);
  Vector point_of(const Vector& local) const;
  /// An upper bound on objective·θ, by the multipliers of a solution.
  double prove(const Vector& objective, const solve::LpSolution& solution) const;

  Box box_;
  const Conditions& conditions_;
  /// θ = origin + scale·z, entry by entry.
  Vector origin_;
  Vector scale_;
  /// 1 or −1 for a coordinate that is unbounded on that side alone; otherwise 0.
  Vector open_side_;
  solve::LinearProgram program_;
  /// By coordinate, the LP's rows for its lower and upper end. The cuts' rows follow these.
  std::vector<std::ptrdiff_t> side_rows_;
  std::size_t side_count_ = 0;
  std::vector<Cut> cuts_;
  std::vector<std::size_t> owners_;
  std::vector<Cut> offered_;
  SampleList left_out_;
  Vector row_;
  std::size_t work_ = 0;
};

}  // namespace hullfit::search
