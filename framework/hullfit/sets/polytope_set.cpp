#include <hullfit/sets/polytope_set.hpp>
#include <hullfit/sets/saved.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/free_directions.hpp>

namespace hullfit::sets {
namespace {

/// What a sample asks of θ, widened for the rounding of its numbers.
std::vector<Halfspace> strips_of(const Sample& sample, std::size_t n) {
  std::vector<Halfspace> sides;
  for (std::size_t i = 0; i < sample.outputs.size(); ++i) {
    const double output = sample.outputs[i];
    const double bound =
        sample.noise_bounds[i] + 8 * unit_roundoff * (sample.noise_bounds[i] + std::abs(output));
    for (const double sign : {1.0, -1.0}) {
      sides.push_back(
          {solve::scaled(sample.regressors.subspan(i * n, n), sign), sign * output + bound});
    }
  }
  return sides;
}

Value save_rounded(const std::vector<solve::RoundedHalfspace>& facets) {
  std::vector<Halfspace> nominal;
  Matrix spreads;
  for (const solve::RoundedHalfspace& each : facets) {
    nominal.push_back(each.nominal);
    spreads.push_back(each.spread);
  }
  return save_halfspaces(nominal).set("spreads", spreads);
}

std::vector<solve::RoundedHalfspace> load_rounded(const Value* saved) {
  if (saved == nullptr) return {};
  const Matrix spreads = saved->at("spreads").matrix();
  std::vector<solve::RoundedHalfspace> facets;
  for (Halfspace& each : load_halfspaces(*saved)) {
    if (facets.size() == spreads.size()) throw std::invalid_argument("a facet's spread is missing");
    facets.push_back({std::move(each), spreads[facets.size()]});
  }
  return facets;
}

/// For a polytope that was saved with rounded free axes, and facets across them only up to
/// rounding.
void align_with_free_axes(std::vector<Halfspace>& facets, solve::Frame& frame) {
  const std::size_t n = frame.origin.size();
  require_rows(frame.axes, n, "each axis");
  for (std::size_t k = frame.rank; k < frame.axes.size(); ++k)
    frame.axes[k] = solve::in_whole_numbers(frame.axes[k]);
  for (Halfspace& facet : facets) {
    require_rows({facet.normal}, n, "each normal");
    const Vector before = facet.normal;
    facet.normal = solve::aligned_with(before, frame.free_axes());
    Vector change = facet.normal;
    solve::add_scaled(change, -1, before);
    facet.offset = solve::round_up(facet.offset + 4 * solve::wide_dot(change, frame.origin).size);
  }
}

}  // namespace

bool any_explains(const Matrix& points, const Sample& sample) {
  return std::any_of(points.begin(), points.end(), [&](const Vector& point) {
    const std::size_t n = point.size();
    for (std::size_t i = 0; i < sample.outputs.size(); ++i) {
      double allowed = sample.noise_bounds[i];
      for (std::size_t j = 0; j < n && !sample.regressor_bounds.empty(); ++j) {
        allowed += sample.regressor_bounds[i * n + j] * std::abs(point[j]);
      }
      const double modelled = solve::dot(sample.regressors.subspan(i * n, n), point);
      if (!(std::abs(sample.outputs[i] - modelled) <= allowed)) return false;
    }
    return true;
  });
}

Shape shape_of_dimension(std::size_t dimension, std::size_t n) {
  if (dimension == n) return Shape::solid;
  return dimension == 0 ? Shape::point : Shape::flat;
}

PolytopeSet::PolytopeSet(std::shared_ptr<solve::Polytope> polytope)
    : Set("polytope", polytope->frame().origin.size()),
      polytope_(std::move(polytope)),
      free_axes_(polytope_->frame().free_axes()) {}

PolytopeSet::PolytopeSet(std::vector<Halfspace> halfspaces, const Box& box)
    : PolytopeSet(solve::make_polytope(std::move(halfspaces), box)) {}

std::shared_ptr<const PolytopeSet> PolytopeSet::standing_in(
    std::shared_ptr<solve::Polytope> polytope) {
  const auto set = std::make_shared<PolytopeSet>(std::move(polytope));
  set->stands_in_ = true;
  return set;
}

std::shared_ptr<const PolytopeSet> PolytopeSet::load(const Value& saved) {
  std::optional<solve::Frame> frame;
  if (const Value* hint = saved.find("frame")) {
    frame = {hint->at("origin").vector(), hint->at("axes").matrix(), hint->at("rank").count()};
  }
  std::vector<Halfspace> facets = load_halfspaces(saved.at("facets"));
  if (frame && frame->rank < frame->axes.size() && !has_exact_free_axes(saved))
    align_with_free_axes(facets, *frame);
  const auto set = std::make_shared<PolytopeSet>(
      solve::make_polytope(std::move(facets), load_box(saved), std::move(frame),
                           load_rounded(saved.find("rounded_facets"))));
  if (const Value* dimension = saved.find("dimension")) set->saved_dimension_ = dimension->count();
  return set;
}

const void* PolytopeSet::extension(std::string_view name) const {
  if (name == solve::rounded_facets_extension) return &polytope_->facets().rounded;
  return name == free_directions_extension ? &free_axes_ : nullptr;
}

double PolytopeSet::do_support(VectorView direction) const { return polytope_->support(direction); }

bool PolytopeSet::do_contains(VectorView point) const { return polytope_->contains(point); }

Value PolytopeSet::do_save() const {
  const solve::Facets facets = polytope_->sufficient_facets();
  const solve::Frame& frame = polytope_->frame();
  Value saved = save_box(bounds());
  saved.set("facets", save_halfspaces(facets.halfspaces))
      .set("complete", facets.complete && !stands_in_)
      .set("irredundant", facets.irredundant);
  if (!facets.rounded.empty()) saved.set("rounded_facets", save_rounded(facets.rounded));
  if (const Shape kind = shape(); kind == Shape::point || kind == Shape::flat)
    saved.set("dimension", saved_dimension_ ? *saved_dimension_ : polytope_->affine_dimension());
  if (const auto& geometry = stands_in_ ? std::nullopt : polytope_->geometry())
    saved.set("vertices", geometry->vertices);
  saved.set("frame",
            Value::Map{{"origin", frame.origin}, {"axes", frame.axes}, {"rank", frame.rank}});
  return with_exact_free_axes(std::move(saved), free_axes_);
}

Box PolytopeSet::do_bounds() const { return polytope_->hull().bounds; }

Shape PolytopeSet::do_shape() const {
  return shape_of_dimension(saved_dimension_ ? *saved_dimension_ : polytope_->affine_dimension(),
                            dimension());
}

Polyhedron PolytopeSet::do_polyhedron() const {
  const solve::Facets& facets = polytope_->facets();
  return {facets.halfspaces, facets.complete && facets.rounded.empty()};
}

std::optional<double> PolytopeSet::do_volume() const {
  if (stands_in_) return std::nullopt;
  const auto& geometry = polytope_->geometry();
  return geometry ? std::optional(geometry->volume) : std::nullopt;
}

bool PolytopeSet::do_explains(const Sample& sample) const {
  const std::size_t n = dimension();
  if (any_explains(polytope_->hull().points, sample)) return true;
  if (!Set::do_explains(sample)) return false;
  return sample.outputs.size() == 1 || !sample.regressor_bounds.empty() ||
         polytope_->meets(strips_of(sample, n));
}

}  // namespace hullfit::sets
