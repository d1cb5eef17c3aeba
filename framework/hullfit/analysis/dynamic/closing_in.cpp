#include "closing_in.hpp"

namespace hullfit::analysis {
namespace {

constexpr std::size_t most_points_in_cell = 200;
/// A point is tried if it promises to widen what is attained by this share of the tolerance.
constexpr double least_promise = 0.25;
/// However far off one quantity is, it counts only so much, so that the others get their turn.
constexpr double greatest_excess = 1e6;
constexpr std::size_t most_quantities_by_piece = 2'000;
/// A ratio of widths that needs no second try.
constexpr double close_ratio = 1.25;
constexpr std::size_t most_stored_bounds = 8'000'000;

struct Leaf {
  Cell cell;
  Box bounds;
  /// Where it would be split: normal·θ = level.
  Vector normal;
  std::optional<double> level;
  double urgency = 0;

  bool operator<(const Leaf& other) const { return urgency < other.urgency; }
};

class Search {
 public:
  Search(const Quantities& quantities, Cover& cover, double tolerance)
      : quantities_(quantities),
        cover_(cover),
        findings_(quantities, cover, tolerance),
        settled_(quantities.size(), empty_interval) {}

  Envelope run(double effort) && {
    const ModelSet& models = cover_.models();
    if (models.set.contains(models.estimate)) findings_.add_member(models.estimate);
    for (const Vector& point : models.attained) findings_.add_member(point);
    double work_of_cell = 0;
    for (const Cell& cell : cover_.cells()) work_of_cell = examine({cell, Box(quantities_.size())});
    while (!open_.empty() && cover_.work() + 2 * work_of_cell <= effort &&
           open_.size() * quantities_.size() <= most_stored_bounds) {
      Leaf leaf = take_most_urgent();
      const double before = leaf.urgency;
      // More may have been reached since it was put aside.
      if (urgency_of(leaf) < before / 2) {
        put_aside(std::move(leaf));
        continue;
      }
      for (Cell& half : leaf.cell.halves(leaf.normal, *leaf.level))
        work_of_cell = examine({std::move(half), leaf.bounds});
    }
    for (const Leaf& leaf : open_) settled_ = hull(std::move(settled_), leaf.bounds);
    // No cell is left only of a set that is all rounding.
    for (Interval& bound : settled_) bound = bound.is_empty() ? Interval() : bound;
    return {{}, std::move(settled_), findings_.attained()};
  }

 private:
  double urgency_of(const Leaf& leaf) const {
    double urgency = 0;
    for (std::size_t i = 0; i < leaf.bounds.size() && leaf.level; ++i) {
      const double excess = findings_.excess(i, leaf.bounds[i]);
      if (excess > 1) urgency += std::log(2 * std::min(excess, greatest_excess));
    }
    return urgency;
  }

  void put_aside(Leaf leaf) {
    leaf.urgency = urgency_of(leaf);
    if (leaf.urgency == 0) {
      settled_ = hull(std::move(settled_), leaf.bounds);
      return;
    }
    open_.push_back(std::move(leaf));
    std::push_heap(open_.begin(), open_.end());
  }

  Leaf take_most_urgent() {
    std::pop_heap(open_.begin(), open_.end());
    Leaf leaf = std::move(open_.back());
    open_.pop_back();
    return leaf;
  }

  /// Returns the work that it took.
  double examine(Leaf leaf) {
    const double before = cover_.work();
    Probe probe(cover_, leaf.cell);
    findings_.start_cell();
    leaf.normal = quantities_.narrow(probe, leaf.bounds, findings_);
    leaf.level = probe.middle_of(leaf.normal);
    if (!probe.is_empty()) put_aside(std::move(leaf));
    return cover_.work() - before;
  }

  const Quantities& quantities_;
  Cover& cover_;
  Findings findings_;
  /// A heap of the cells that are worth splitting, and the hull of the others' bounds.
  std::vector<Leaf> open_;
  Box settled_;
};

}  // namespace

Findings::Findings(const Quantities& quantities, Cover& cover, double tolerance)
    : quantities_(quantities),
      cover_(cover),
      tolerance_(tolerance),
      attained_(quantities.size(), empty_interval),
      reached_(attained_) {}

double Findings::excess(std::size_t index, Interval bound) const {
  const Interval known = reached_[index];
  // Beyond a quantity that runs off, there is nothing to gain.
  if (known.lower < -model::largest_value || known.upper > model::largest_value) return 0;
  const double beyond = std::max(bound.upper - known.upper, known.lower - bound.lower);
  if (!(beyond > 0)) return 0;
  if (!known.is_bounded() || std::isinf(beyond)) return infinity;
  return beyond / (tolerance_ * std::max(known.width(), 0.0) + rounding_width * known.magnitude());
}

void Findings::note_reached(std::size_t index, Interval range) {
  if (!std::isnan(range.lower) && !std::isnan(range.upper))
    reached_[index] = hull(reached_[index], range);
}

void Findings::suggest(std::size_t index, double value, const Spot& spot, const Cell& cell) {
  const Vector& point = spot.point;
  const Interval known = attained_[index];
  const double promise = std::max(value - known.upper, known.lower - value);
  if (point.empty() || tried_.size() >= most_points_in_cell ||
      !(promise > least_promise * tolerance_ * known.width())) {
    return;
  }
  // The same corner comes back with other last digits.
  std::vector<float> key;
  for (std::size_t j = 0; j < point.size(); ++j) {
    const double width = cell.box[j].width();
    key.push_back(width > 0 ? static_cast<float>(1 + (point[j] - cell.center[j]) / width) : 0);
  }
  if (!tried_.insert(std::move(key)).second) return;
  if (const Vector member = cover_.member_near(spot, cell); !member.empty()) add_member(member);
}

void Findings::add_member(VectorView point) {
  const Box values = quantities_.at(point);
  cover_.add_work(quantities_.work_at_point());
  attained_ = hull(std::move(attained_), values);
  reached_ = hull(std::move(reached_), values);
}

void Findings::start_cell() { tried_.clear(); }

Envelope close_in(const Quantities& quantities, Cover& cover, double tolerance, double effort) {
  return Search(quantities, cover, tolerance).run(effort);
}

// A set's pieces follow its shape, but its support may be sharper in any one direction. That is
// slow to ask, so it comes second.
Envelope envelope_of(const Quantities& quantities, const ModelSet& models, const Context& context,
                     double effort) {
  Cover pieces(models, true, context,
               quantities.size() <= most_quantities_by_piece ? many_pieces : few_pieces);
  Envelope envelope = close_in(quantities, pieces, envelope_tolerance, effort);
  Envelope finite = envelope;
  for (Interval& bound : finite.bounds) bound = bound.is_bounded() ? bound : Interval{0, 0};
  if (pieces.cells().size() <= few_pieces || effort < default_effort ||
      finite.width_ratio() <= close_ratio)
    return envelope;
  Cover whole(models, true, context, 0);
  const Envelope other = close_in(quantities, whole, envelope_tolerance, effort);
  // Two bounds on a phase may not be intersected, so the narrower one stays.
  for (std::size_t i = 0; i < other.bounds.size(); ++i) {
    if (other.bounds[i].width() < envelope.bounds[i].width()) envelope.bounds[i] = other.bounds[i];
  }
  envelope.attained = hull(std::move(envelope.attained), other.attained);
  return envelope;
}

double Envelope::width_ratio() const {
  double ratio = 1;
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    if (!bounds[i].is_bounded()) return infinity;
    if (bounds[i].width() <= 4 * rounding_width * bounds[i].magnitude()) continue;
    ratio = std::max(ratio, bounds[i].width() / std::max(attained[i].width(), 0.0));
  }
  return ratio;
}

}  // namespace hullfit::analysis
