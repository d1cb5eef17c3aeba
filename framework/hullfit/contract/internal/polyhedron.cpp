#include "polyhedron.hpp"

#include <iterator>
#include <numeric>

namespace hullfit::contract {
namespace {

using Integers = std::vector<mpz_class>;

mpz_class height(const Integers& side, const Integers& direction) {
  mpz_class sum;
  for (std::size_t j = 0; j < side.size(); ++j)
    mpz_addmul(sum.get_mpz_t(), side[j].get_mpz_t(), direction[j].get_mpz_t());
  return sum;
}

/// Where the line from `moved` along `inner` meets a side, given their heights above it. That of
/// `inner` is negative.
Integers meeting(Integers moved, const mpz_class& moved_height, const Integers& inner,
                 const mpz_class& inner_height) {
  mpz_class common;
  for (std::size_t j = 0; j < moved.size(); ++j) {
    moved[j] = moved_height * inner[j] - inner_height * moved[j];
    common = gcd(common, moved[j]);
  }
  for (mpz_class& entry : moved) entry /= common;
  return moved;
}

}  // namespace

Rational dot(const Rationals& a, const Rationals& b) {
  Rational sum;
  for (std::size_t j = 0; j < a.size(); ++j) sum += a[j] * b[j];
  return sum;
}

ExactPolyhedron::ExactPolyhedron(std::size_t dimension) : dimension_(dimension) {
  for (std::size_t j = 0; j < dimension; ++j) lines_.emplace_back(dimension + 1)[j] = 1;
  edges_.push_back({Integers(dimension + 1)});
  edges_.back().direction.back() = 1;
}

bool ExactPolyhedron::cut(const Rationals& normal, const Rational& offset) {
  mpz_class scale = offset.get_den();
  for (const Rational& entry : normal) scale = lcm(scale, entry.get_den());
  Integers side;
  side.reserve(dimension_ + 1);
  for (const Rational& entry : normal) side.emplace_back(scale / entry.get_den() * entry.get_num());
  side.emplace_back(-scale / offset.get_den() * offset.get_num());
  if (!cut_across_line(side) && !cut_edges(side)) return false;
  ++cut_count_;
  return true;
}

void ExactPolyhedron::cut_to_strip(Rationals normal, const Rational& middle,
                                   const Rational& reach) {
  cut(normal, reach + middle);
  for (Rational& entry : normal) entry = -entry;
  cut(normal, reach - middle);
}

// Everything else slides along that line onto the side, and half of the line becomes an edge.
bool ExactPolyhedron::cut_across_line(const Integers& side) {
  const auto crossing =
      std::ranges::find_if(lines_, [&](const Integers& line) { return height(side, line) != 0; });
  if (crossing == lines_.end()) return false;
  Edge half{std::move(*crossing), std::vector<std::size_t>(cut_count_)};
  lines_.erase(crossing);
  std::iota(half.cuts.begin(), half.cuts.end(), 0);
  if (height(side, half.direction) > 0) {
    for (mpz_class& entry : half.direction) entry = -entry;
  }
  const mpz_class depth = height(side, half.direction);
  for (Integers& line : lines_) line = meeting(line, height(side, line), half.direction, depth);
  for (Edge& edge : edges_) {
    edge.direction = meeting(edge.direction, height(side, edge.direction), half.direction, depth);
    edge.cuts.push_back(cut_count_);
  }
  edges_.push_back(std::move(half));
  return true;
}

// Two edges are neighbours if no third lies on all the cuts that they share. Each pair of
// neighbours across the side gives a new edge on it.
bool ExactPolyhedron::cut_edges(const Integers& side) {
  Integers heights;
  heights.reserve(edges_.size());
  for (const Edge& edge : edges_) heights.push_back(height(side, edge.direction));
  if (std::ranges::all_of(heights, [](const mpz_class& each) { return each <= 0; })) return false;
  std::vector<Edge> kept;
  std::vector<std::size_t> shared;
  for (std::size_t outer = 0; outer < edges_.size(); ++outer) {
    for (std::size_t inner = 0; inner < edges_.size() && heights[outer] > 0; ++inner) {
      if (heights[inner] >= 0) continue;
      shared.clear();
      std::ranges::set_intersection(edges_[outer].cuts, edges_[inner].cuts,
                                    std::back_inserter(shared));
      if (shared.size() + lines_.size() + 1 < dimension_ || edges_on(shared) > 2) continue;
      shared.push_back(cut_count_);
      kept.push_back({meeting(edges_[outer].direction, heights[outer], edges_[inner].direction,
                              heights[inner]),
                      shared});
    }
  }
  for (std::size_t i = 0; i < edges_.size(); ++i) {
    if (heights[i] == 0) edges_[i].cuts.push_back(cut_count_);
    if (heights[i] <= 0) kept.push_back(std::move(edges_[i]));
  }
  edges_ = std::move(kept);
  return true;
}

std::size_t ExactPolyhedron::edges_on(const std::vector<std::size_t>& cuts) const {
  return static_cast<std::size_t>(std::ranges::count_if(
      edges_, [&](const Edge& edge) { return std::ranges::includes(edge.cuts, cuts); }));
}

bool ExactPolyhedron::is_empty() const {
  return std::ranges::all_of(edges_, [](const Edge& edge) { return edge.direction.back() == 0; });
}

Generators ExactPolyhedron::generators() const {
  Generators all;
  if (is_empty()) return all;
  const auto divided = [&](const Integers& direction, const mpz_class& divisor) {
    Rationals entries;
    for (std::size_t j = 0; j < dimension_; ++j)
      entries.emplace_back(direction[j], divisor).canonicalize();
    return entries;
  };
  const auto largest = [](const Integers& direction) {
    mpz_class size;
    for (const mpz_class& entry : direction) size = std::max<mpz_class>(size, abs(entry));
    return size;
  };
  for (const Integers& line : lines_) {
    for (const int sign : {1, -1}) all.rays.push_back(divided(line, sign * largest(line)));
  }
  for (const auto& [direction, cuts] : edges_) {
    if (direction.back() == 0) {
      all.rays.push_back(divided(direction, largest(direction)));
    } else {
      all.corners.push_back(divided(direction, direction.back()));
    }
  }
  return all;
}

}  // namespace hullfit::contract
