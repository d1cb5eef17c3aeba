#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/clipped_set.hpp>
#include <hullfit/sets/saved.hpp>
#include <stdexcept>

namespace hullfit::sets {
namespace {

class ClippedSet final : public Set {
 public:
  ClippedSet(std::shared_ptr<const Set> set, Box box)
      : Set(set->type(), set->dimension()), set_(std::move(set)), box_(std::move(box)) {}

  const void* extension(std::string_view name) const override {
    if (name == unclipped_extension) return set_.get();
    return name == free_directions_extension ? set_->extension(name) : nullptr;
  }

 protected:
  double do_support(VectorView direction) const override {
    return std::min(set_->support(direction), box_.support(direction));
  }

  bool do_contains(VectorView point) const override {
    return box_.contains(point) && set_->contains(point);
  }

  Value do_save() const override { return set_->save().set("within", save_box(box_.bounds())); }

  Box do_bounds() const override { return box_.bounds(); }

  std::vector<Polygon> do_outline(std::size_t first, std::size_t second,
                                  const Window& window) const override {
    const Window inner{intersect(window.x, bounds()[first]), intersect(window.y, bounds()[second])};
    if (inner.x.width() > 0 && inner.y.width() > 0) return set_->outline(first, second, inner);
    return Set::do_outline(first, second, window);
  }

  Polyhedron do_polyhedron() const override {
    Polyhedron both = set_->polyhedron();
    for (Halfspace& side : box_.polyhedron().halfspaces) both.halfspaces.push_back(std::move(side));
    return both;
  }

  Vector do_estimated_noise() const override { return set_->estimated_noise(); }

  bool do_explains(const Sample& sample) const override {
    return set_->explains(sample) && Set::do_explains(sample);
  }

 private:
  std::shared_ptr<const Set> set_;
  BoxSet box_;
};

}  // namespace

std::shared_ptr<const Set> clip(std::shared_ptr<const Set> set, const Box& box) {
  if (box.size() != set->dimension())
    throw std::invalid_argument("the box and the set differ in size");
  Box common = intersect(set->bounds(), box);
  if (common == set->bounds()) return set;
  return std::make_shared<ClippedSet>(std::move(set), std::move(common));
}

}  // namespace hullfit::sets
