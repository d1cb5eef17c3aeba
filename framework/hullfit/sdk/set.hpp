#pragma once

#include <cstddef>
#include <hullfit/sdk/export.hpp>
#include <hullfit/sdk/geometry.hpp>
#include <hullfit/sdk/value.hpp>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit {

enum class Shape {
  empty,
  point,
  /// Bounded and more than a point, but with no interior.
  flat,
  solid,
  unbounded,
};

/// One sample of m outputs, in a `Problem`'s terms: offset taken out, bounds centred.
struct Sample {
  /// X(k): m rows of n numbers, row after row.
  VectorView regressors;
  /// y(k). `Set::predict` does not read it.
  VectorView outputs;
  /// ε for each output. Not read by a set that carries its own noise.
  VectorView noise_bounds;
  /// Δ, laid out like `regressors`; empty when they are exact.
  VectorView regressor_bounds;
};

/// An intersection of half-spaces that holds a set.
struct Polyhedron {
  std::vector<Halfspace> halfspaces;
  /// Whether it equals the set, up to rounding.
  bool exact = false;
};

/// The name of a `Set::extension`: a `const Matrix*` of directions along which the data leave the
/// set unchanged, each with an entry where all the others are zero. It lets the host give finite
/// bands for regressors that are exactly orthogonal to them as typed, though not as doubles.
inline constexpr std::string_view free_directions_extension = "free-directions";

/// A set of parameter vectors. It need not be convex or bounded, and may be flat or empty.
///
/// A representation gives `do_support`, `do_contains` and `do_save`. The rest has generic forms
/// built on support, which it may replace. Public methods check their arguments and throw
/// `std::invalid_argument`, so hooks need not. A set never changes its value, but it may cache:
/// use one set from one thread at a time.
class HULLFIT_API Set {
 public:
  Set(const Set&) = delete;
  Set& operator=(const Set&) = delete;
  virtual ~Set();

  /// The name of the representation, saved as the key `type`.
  const std::string& type() const;
  std::size_t dimension() const;

  /// An upper bound on direction·θ over the set: +∞ if there is none, −∞ if the set is empty.
  double support(VectorView direction) const;
  /// May be true for a point within rounding of the set; never false for one inside.
  bool contains(VectorView point) const;
  /// A map with `type`, from which the estimator's `load_set` makes the set again.
  Value save() const;

  /// The interval of each parameter. Computed once.
  const Box& bounds() const;
  Shape shape() const;
  /// Bounds on x·θ over the set, for every x within `spread` of `direction`, entry by entry.
  Interval range(VectorView direction, VectorView spread = {}) const;
  /// Polygons whose union covers the set's shadow on two parameters, within a finite window.
  std::vector<Polygon> outline(std::size_t first, std::size_t second, const Window& window) const;
  /// Linear constraints that hold on the set; this is how it serves as a prior.
  Polyhedron polyhedron() const;
  /// Nothing where it is not known; +∞ for an unbounded set. May be slow.
  std::optional<double> volume() const;

  /// For a set that was estimated together with the noise, the bound on each output's error.
  /// Otherwise empty.
  Vector estimated_noise() const;
  /// Where each output of a sample may fall, noise included.
  std::vector<Interval> predict(const Sample& sample) const;
  /// False only if no θ in the set, with no admissible noise, gives the sample's outputs.
  bool explains(const Sample& sample) const;

  /// How the interface grows: later releases ask here for optional abilities by name.
  virtual const void* extension(std::string_view name) const;

 protected:
  Set(std::string type, std::size_t dimension);

  /// Must round upward for an estimate to be called certified.
  virtual double do_support(VectorView direction) const = 0;
  virtual bool do_contains(VectorView point) const = 0;
  /// A map; `save` adds `type`.
  virtual Value do_save() const = 0;

  /// Default: the support along each axis.
  virtual Box do_bounds() const;
  /// Asked only of a bounded set that is not empty. Default: judged from `bounds` alone.
  virtual Shape do_shape() const;
  /// Default: the convex hull's shadow, from support.
  virtual std::vector<Polygon> do_outline(std::size_t first, std::size_t second,
                                          const Window& window) const;
  /// Default: the sides of `bounds`.
  virtual Polyhedron do_polyhedron() const;
  /// Asked only of a solid set. Default: not known.
  virtual std::optional<double> do_volume() const;
  /// Default: empty.
  virtual Vector do_estimated_noise() const;
  /// Default: each output lies in its own band, which misses faults that only show jointly.
  virtual bool do_explains(const Sample& sample) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace hullfit
