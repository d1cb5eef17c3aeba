#pragma once

#include <hullfit/sdk/feasible_cells.hpp>
#include <hullfit/sdk/set.hpp>
#include <hullfit/solve/region.hpp>
#include <memory>

namespace hullfit::sets {

/// The feasible set of a problem with uncertain regressors or with outliers: a union of polytopes,
/// seldom convex. Support is exact within the search's budget, and an outer bound past it.
/// It saves the rows that shape it, and loading searches them again.
class UnionSet final : public Set {
 public:
  UnionSet(Problem problem, std::optional<std::size_t> budget, const Context& context = {});

  static std::shared_ptr<const UnionSet> load(const Value& saved);

  solve::PolytopeUnion& region() const { return *region_; }

  const void* extension(std::string_view name) const override;

 protected:
  double do_support(VectorView direction) const override;
  bool do_contains(VectorView point) const override;
  Value do_save() const override;
  Box do_bounds() const override;
  Shape do_shape() const override;
  std::vector<Polygon> do_outline(std::size_t first, std::size_t second,
                                  const Window& window) const override;
  Polyhedron do_polyhedron() const override;
  std::optional<double> do_volume() const override;
  bool do_explains(const Sample& sample) const override;

 private:
  const Matrix& free_directions() const;

  Problem problem_;
  std::optional<std::size_t> budget_;
  std::shared_ptr<solve::PolytopeUnion> region_;
  mutable std::optional<Matrix> free_directions_;
  mutable std::optional<FeasibleCells> feasible_cells_;
  mutable std::optional<std::vector<std::shared_ptr<solve::Polytope>>> drawn_pieces_;
};

}  // namespace hullfit::sets
