#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/clipped_set.hpp>
#include <hullfit/sets/ellipsoid_set.hpp>
#include <hullfit/sets/polytope_set.hpp>
#include <hullfit/sets/saved.hpp>
#include <hullfit/sets/union_set.hpp>
#include <hullfit/sets/varying_set.hpp>
#include <hullfit/sets/zonotope_set.hpp>
#include <hullfit/solve/free_directions.hpp>
#include <stdexcept>

namespace hullfit::sets {
namespace {

std::shared_ptr<const Set> load_unclipped(const Value& saved) {
  const std::string& type = saved.at("type").text();
  if (type == "box") return std::make_shared<BoxSet>(load_box(saved));
  if (type == "polytope") return PolytopeSet::load(saved);
  if (type == "polytope-union") return UnionSet::load(saved);
  if (type == "ellipsoid") return EllipsoidSet::load(saved);
  if (type == "zonotope") return ZonotopeSet::load(saved);
  if (type == "varying-zonotope") return VaryingSet::load(saved);
  return nullptr;
}

}  // namespace

std::shared_ptr<const Set> load(const Value& saved) {
  std::shared_ptr<const Set> set = load_unclipped(saved);
  const Value* within = saved.find("within");
  return set && within != nullptr ? clip(set, load_box(*within)) : set;
}

Value save_box(const Box& box) {
  Vector lower;
  Vector upper;
  // A file cannot tell the two infinities apart, so an empty side is written as [1, 0].
  for (const Interval side : box) {
    lower.push_back(side.is_empty() ? 1 : side.lower);
    upper.push_back(side.is_empty() ? 0 : side.upper);
  }
  return Value::Map{{"lower", lower}, {"upper", upper}};
}

Box load_box(const Value& saved) {
  const Vector lower = saved.at("lower").vector_or(-infinity);
  const Vector upper = saved.at("upper").vector_or(infinity);
  if (lower.size() != upper.size())
    throw std::invalid_argument("'lower' and 'upper' differ in length");
  Box box;
  for (std::size_t j = 0; j < lower.size(); ++j) box.push_back({lower[j], upper[j]});
  return box;
}

Value save_halfspaces(const std::vector<Halfspace>& halfspaces) {
  Value::List normals;
  Vector offsets;
  for (const Halfspace& each : halfspaces) {
    normals.emplace_back(each.normal);
    offsets.push_back(each.offset);
  }
  Value saved;
  saved.set("normals", std::move(normals)).set("offsets", offsets);
  return saved;
}

std::vector<Halfspace> load_halfspaces(const Value& saved) {
  Matrix normals = saved.at("normals").matrix();
  const Vector offsets = saved.at("offsets").vector();
  require_rows({offsets}, normals.size(), "the offsets");
  std::vector<Halfspace> halfspaces;
  halfspaces.reserve(offsets.size());
  for (std::size_t i = 0; i < offsets.size(); ++i)
    halfspaces.push_back({std::move(normals[i]), offsets[i]});
  return halfspaces;
}

Value with_exact_free_axes(Value saved, const Matrix& free_axes) {
  if (!free_axes.empty()) saved.set("exact_free_axes", true);
  return saved;
}

bool has_exact_free_axes(const Value& saved) { return saved.find("exact_free_axes") != nullptr; }

Matrix load_free_axes(const Value& saved, Matrix free_axes) {
  if (has_exact_free_axes(saved)) return free_axes;
  for (Vector& axis : free_axes) axis = solve::in_whole_numbers(axis);
  return free_axes;
}

void require_rows(const Matrix& rows, std::size_t size, const char* what) {
  for (const Vector& row : rows) {
    if (row.size() == size &&
        std::all_of(row.begin(), row.end(), [](double entry) { return std::isfinite(entry); })) {
      continue;
    }
    throw std::invalid_argument(std::string(what) + " must have " + std::to_string(size) +
                                " finite entries");
  }
}

}  // namespace hullfit::sets
