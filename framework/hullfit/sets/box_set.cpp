#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/saved.hpp>
#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::sets {

BoxSet::BoxSet(Box box) : Set("box", box.size()), box_(std::move(box)) {
  if (is_empty(box_)) box_.assign(box_.size(), empty_interval);
}

double BoxSet::do_support(VectorView direction) const {
  return is_empty(box_) ? -infinity : solve::box_support(box_, direction);
}

bool BoxSet::do_contains(VectorView point) const {
  return std::equal(box_.begin(), box_.end(), point.begin(),
                    [](Interval side, double value) { return side.contains(value); });
}

Value BoxSet::do_save() const { return save_box(box_); }

Box BoxSet::do_bounds() const { return box_; }

Polyhedron BoxSet::do_polyhedron() const { return {Set::do_polyhedron().halfspaces, true}; }

std::optional<double> BoxSet::do_volume() const {
  solve::Wide volume = 1;
  for (const Interval side : box_) volume *= side.width();
  return static_cast<double>(volume);
}

}  // namespace hullfit::sets
