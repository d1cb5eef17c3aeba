#pragma once

#include <gmpxx.h>

#include <hullfit/sdk/geometry.hpp>

namespace hullfit::contract {

using Rational = mpq_class;
using Rationals = std::vector<Rational>;

inline Rationals rationals_of(VectorView numbers) { return {numbers.begin(), numbers.end()}; }

Rational dot(const Rationals& a, const Rationals& b);

/// The convex hull of some corners, swept along some rays. It is empty if it has no corner.
struct Generators {
  std::vector<Rationals> corners;
  std::vector<Rationals> rays;
};

/// An intersection of half-spaces in exact arithmetic, by the double description method. It keeps
/// the edges of the cone of all (t·θ, t) with θ inside and t ≥ 0, and so suits few dimensions.
class ExactPolyhedron {
 public:
  /// The whole space.
  explicit ExactPolyhedron(std::size_t dimension);

  /// Keeps the part with normal·θ ≤ offset. False if that is all of it.
  bool cut(const Rationals& normal, const Rational& offset);
  /// Keeps the part with |normal·θ − middle| ≤ reach.
  void cut_to_strip(Rationals normal, const Rational& middle, const Rational& reach);

  bool is_empty() const;
  /// A line counts as two rays.
  Generators generators() const;

 private:
  using Integers = std::vector<mpz_class>;

  struct Edge {
    Integers direction;
    /// The cuts that it lies on, in order.
    std::vector<std::size_t> cuts;
  };

  bool cut_across_line(const Integers& side);
  bool cut_edges(const Integers& side);
  std::size_t edges_on(const std::vector<std::size_t>& cuts) const;

  std::size_t dimension_;
  std::vector<Integers> lines_;
  std::vector<Edge> edges_;
  /// The first is t ≥ 0.
  std::size_t cut_count_ = 1;
};

}  // namespace hullfit::contract
