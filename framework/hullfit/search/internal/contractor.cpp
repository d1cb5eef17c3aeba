#include "contractor.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <iterator>

namespace hullfit::search {
namespace {

/// No LP is solved for a side if a point that the cuts allow lies within this share of it.
constexpr double least_gain = 0.05;

/// The work on one cell.
class Narrowing {
 public:
  /// The conditions must be relaxed for the cell's box.
  Narrowing(const Task& task, Cell cell)
      : task_(task),
        program_(cell.box, task.conditions),
        left_out_(cell.dropped),
        spare_(task.outliers - cell.dropped.size()) {
    result_.cell = std::move(cell);
  }

  /// False if the cell is empty.
  bool narrow(End focus, bool every_side) {
    if (!narrow_side(focus, true)) return false;
    for (const End end : both_ends(box().size())) {
      if (end != focus && (every_side || !is_reached(end)) && !narrow_side(end, false))
        return false;
    }
    return true;
  }

  std::vector<Halfspace> shaping_cuts() {
    std::ranges::sort(shaping_);
    shaping_.erase(std::unique(shaping_.begin(), shaping_.end()), shaping_.end());
    std::vector<Halfspace> halfspaces;
    for (const std::size_t index : shaping_) {
      const Cut& cut = program_.cut(index);
      // A sample may have joined a conflicting group only after its cut was used.
      if (std::ranges::binary_search(left_out_, cut.sample)) continue;
      if (spare_ == 0 || !may_be_outlier(cut.sample))
        halfspaces.push_back({cut.normal, cut.offset});
    }
    return halfspaces;
  }

  Contraction finish() && {
    const std::size_t n = box().size();
    result_.central.resize(n);
    for (const Vector& point : points_)
      solve::add_scaled(result_.central, 1 / static_cast<double>(points_.size()), point);
    if (points_.empty()) {
      for (std::size_t j = 0; j < n; ++j)
        result_.central[j] = box()[j].is_bounded() ? box()[j].midpoint() : 0;
    }
    if (result_.outermost.empty()) result_.outermost = result_.central;
    for (std::size_t j = 0; j < n; ++j) {
      for (Vector* point : {&result_.central, &result_.outermost})
        (*point)[j] = std::clamp((*point)[j], box()[j].lower, box()[j].upper);
    }
    result_.blame.resize(n);
    for (std::size_t owner = 0; owner < task_.conditions.size(); ++owner) assign_blame(owner);
    return std::move(result_);
  }

  std::size_t work() const { return program_.work(); }

 private:
  Box& box() { return result_.cell.box; }

  bool may_be_outlier(std::size_t sample) const {
    return sample != no_sample && !std::ranges::binary_search(result_.cell.kept, sample);
  }

  SampleList group_of(const CutProgram::Answer& answer) const {
    SampleList group;
    for (const std::size_t index : answer.cuts) {
      if (may_be_outlier(program_.cut(index).sample)) group.push_back(program_.cut(index).sample);
    }
    std::ranges::sort(group);
    group.erase(std::unique(group.begin(), group.end()), group.end());
    return group;
  }

  bool is_reached(End end) {
    const Interval side = box()[end.coordinate];
    if (side.width() == 0) return true;
    return side.is_bounded() && std::ranges::any_of(points_, [&](const Vector& point) {
             const double value = point[end.coordinate];
             return (end.upper ? side.upper - value : value - side.lower) <=
                    least_gain * side.width();
           });
  }

  void doubt(const SampleList& group) {
    if (result_.doubtful.empty()) result_.doubtful = group;
  }

  bool narrow_side(End end, bool is_focus) {
    CutProgram::Answer answer = program_.maximize(end, left_out_);
    while (answer.bound == -infinity) {
      const SampleList group = group_of(answer);
      if (spare_ == 0 || group.empty()) return false;
      --spare_;
      doubt(group);
      left_out_ = united(left_out_, group);
      answer = program_.maximize(end, left_out_);
    }
    shaping_.insert(shaping_.end(), answer.cuts.begin(), answer.cuts.end());
    if (is_focus) {
      result_.outermost = answer.point;
      focus_cuts_ = answer.cuts;
      if (spare_ > 0) doubt(group_of(answer));
    }
    if (!answer.point.empty()) points_.push_back(answer.point);

    Interval& side = box()[end.coordinate];
    const double before = end.upper ? side.upper : -side.lower;
    double bound = answer.bound;
    SampleList peeled = left_out_;
    for (std::size_t round = 0; round < spare_ && bound < before; ++round) {
      const SampleList group = group_of(answer);
      if (group.empty()) break;
      peeled = united(peeled, group);
      answer = program_.maximize(end, peeled);
      bound = std::max(bound, answer.bound);
    }
    if (bound < before) {
      (end.upper ? side.upper : side.lower) = end.upper ? bound : -bound;
      program_.narrow(box());
    }
    return !side.is_empty();
  }

  /// Each condition's blame is scaled to its looseness, since their units differ.
  void assign_blame(std::size_t owner) {
    std::vector<std::size_t> sources;
    for (const std::size_t index : focus_cuts_) {
      if (program_.owner(index) == owner) sources.push_back(program_.cut(index).source);
    }
    Vector blame(box().size());
    const double looseness = task_.conditions[owner]->looseness(result_.outermost, sources, blame);
    result_.looseness = std::max(result_.looseness, looseness);
    const double most = std::ranges::max(blame);
    if (most > 0 && std::isfinite(most))
      solve::add_scaled(result_.blame, std::min(looseness, 1.0) / most, blame);
  }

  const Task& task_;
  CutProgram program_;
  Contraction result_;
  /// The dropped samples, and the groups that conflict.
  SampleList left_out_;
  /// How many outliers may be among the others.
  std::size_t spare_;
  Matrix points_;
  std::vector<std::size_t> focus_cuts_;
  std::vector<std::size_t> shaping_;
};

}  // namespace

SampleList united(const SampleList& a, const SampleList& b) {
  SampleList both;
  std::ranges::set_union(a, b, std::back_inserter(both));
  return both;
}

Contraction Contractor::contract(Cell cell, End focus, std::vector<Halfspace>* halfspaces) {
  if (is_empty(cell.box)) return {.is_empty = true};
  for (const auto& condition : task_.conditions) {
    const SampleList missed = condition->relax(cell.box);
    for (const std::size_t sample : missed) {
      if (sample == no_sample || std::ranges::binary_search(cell.kept, sample))
        return {.is_empty = true};
    }
    if (!missed.empty()) cell.dropped = united(cell.dropped, missed);
    if (cell.dropped.size() > task_.outliers) return {.is_empty = true};
  }
  Narrowing narrowing(task_, std::move(cell));
  const bool is_left = narrowing.narrow(focus, halfspaces != nullptr);
  work_ += narrowing.work();
  if (!is_left) return {.is_empty = true};
  if (halfspaces != nullptr) *halfspaces = narrowing.shaping_cuts();
  return std::move(narrowing).finish();
}

}  // namespace hullfit::search
