#pragma once

#include <hullfit/sdk/feasible_cells.hpp>
#include <hullfit/search/images.hpp>
#include <hullfit/search/search.hpp>

namespace hullfit::search {

/// The feasible points of a problem within the cells that a `Search` has left. It may be curved and
/// in several pieces.
///
/// Its bounds are the cells'. Every other query refines them through an `Atlas`, within a fixed
/// amount of work, so support is an outer bound that is usually within 1% of the width. Its volume
/// is not known. Of a long record it saves the samples that shape it, as `complete: false`.
class PavingSet final : public Set {
 public:
  /// The search must be one of this problem.
  PavingSet(const Problem& problem, const Search& finished, const Context& context = {});
  /// The cells must hold every feasible point, and the points must be feasible.
  explicit PavingSet(FeasibleCells feasible, const Context& context = {});

  /// Throws `InputError` or `std::invalid_argument` if it is malformed.
  static std::shared_ptr<const PavingSet> load(const Value& saved);

  /// `feasible_cells_extension` and `cover_extension`.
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
  bool do_explains(const Sample& sample) const override;

 private:
  /// Spread evenly over the shape of the known points, however thin and tilted that is.
  Matrix telling_directions() const;
  const std::vector<ConvexCell>& cover() const;

  FeasibleCells feasible_;
  Context context_;
  /// Those that the search worked on.
  SampleList samples_in_use_;
  Atlas atlas_;
  /// Of direction·θ, where the direction is the input.
  mutable std::optional<Images> projections_;
  /// A range's other end is usually asked for next.
  mutable Halfspace opposite_;
  mutable std::optional<Task> membership_;
  mutable std::optional<std::vector<ConvexCell>> cover_;
};

}  // namespace hullfit::search
