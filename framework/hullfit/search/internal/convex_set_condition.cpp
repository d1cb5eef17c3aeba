#include "convex_set_condition.hpp"

#include <hullfit/sets/clipped_set.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/separator.hpp>

#include "round_directions.hpp"

namespace hullfit::search {
namespace {

/// A cut shallower than this share of the set's width is not worth a row of an LP.
constexpr double least_depth = 1e-4;
/// The work of a support query, for each parameter, and the queries of a separation, likewise.
constexpr std::size_t support_work = 50;
constexpr std::size_t supports_per_separation = 4;
constexpr std::size_t cuts_at_a_time = 3;

/// Coordinates in which a bounded set is about round and centred.
std::optional<solve::Frame> round_frame(const Set& set) {
  const std::size_t n = set.dimension();
  const Matrix directions =
      round_directions(set.bounds(), [&](const Vector& each) { return set.range(each).width(); });
  std::optional<Matrix> axes = solve::Frame{Vector(n), directions, n}.inverse_rows();
  if (!axes) return std::nullopt;
  solve::Frame frame{Vector(n), std::move(*axes), n};
  for (std::size_t k = 0; k < n; ++k)
    solve::add_scaled(frame.origin, set.range(directions[k]).midpoint(), frame.axes[k]);
  return frame;
}

class ConvexSetCondition final : public Condition {
 public:
  ConvexSetCondition(std::shared_ptr<const Set> set, bool asks_support) : set_(std::move(set)) {
    // A clipped set's support is the lesser of two, whose slopes lead out of the set.
    const auto* whole = static_cast<const Set*>(set_->extension(sets::unclipped_extension));
    const Set& curved = whole != nullptr ? *whole : *set_;
    Polyhedron polyhedron = set_->polyhedron();
    if (asks_support && !polyhedron.exact && is_bounded(curved.bounds()))
      frame_ = round_frame(curved);
    if (std::optional<Matrix> rows = frame_ ? frame_->inverse_rows() : std::nullopt) {
      coordinates_ = std::move(*rows);
      separator_.emplace(curved, *frame_);
      for (const Vector& row : coordinates_) {
        const Interval range = curved.range(row);
        polyhedron.halfspaces.push_back({row, range.upper});
        polyhedron.halfspaces.push_back({solve::scaled(row, -1), -range.lower});
      }
    }
    for (Halfspace& each : polyhedron.halfspaces) {
      const double width = asks_support ? width_across(each) : 0;
      add_side(std::move(each), width);
    }
  }

  std::vector<std::size_t> nonlinear_coordinates() const override { return {}; }

  SampleList relax(const Box& box) override {
    for (std::size_t j = 0; j < set_->dimension(); ++j) {
      if (intersect(box[j], set_->bounds()[j]).is_empty()) return {no_sample};
    }
    return {};
  }

  void separate(VectorView point, const SampleList& /*left_out*/, std::vector<Cut>& cuts) override {
    cut_off(point);
    std::vector<std::pair<double, std::size_t>> broken;
    for (std::size_t i = 0; i < sides_.size(); ++i) {
      if (const double depth = sides_[i].depth(point); depth > 0) broken.emplace_back(-depth, i);
    }
    std::ranges::sort(broken);
    broken.resize(std::min(broken.size(), cuts_at_a_time));
    for (const auto& [depth, i] : broken) {
      cuts.push_back({sides_[i].halfspace.normal, sides_[i].halfspace.offset, no_sample, i});
      cuts.back().normal.resize(point.size());
    }
  }

  double looseness(VectorView /*point*/, const std::vector<std::size_t>& /*sources*/,
                   Vector& /*blame*/) override {
    return 0;
  }

  void linearize(VectorView point, Residuals& residuals) override {
    cut_off(point);
    for (const Side& side : sides_) {
      residuals.rows.push_back({Residual::Kind::at_most_zero, side.depth(point)});
      for (std::size_t j = 0; j < point.size(); ++j)
        residuals.gradients.push_back(j < set_->dimension() ? side.halfspace.normal[j] / side.unit
                                                            : 0);
    }
  }

  std::size_t count_misses(VectorView point, std::size_t /*allowed*/) override {
    add_work(support_work * set_->dimension());
    return set_->contains(point.first(set_->dimension())) ? 0 : no_sample;
  }

  std::size_t count_misses_on(const Box& box, std::size_t allowed) override {
    Vector middle(box.size());
    std::ranges::transform(box, middle.begin(), &Interval::midpoint);
    // The box is as small as the rounding that membership allows for.
    return count_misses(middle, allowed);
  }

 private:
  struct Side {
    Halfspace halfspace;
    /// About the set's width across it.
    double unit = 1;

    double depth(VectorView point) const {
      return (solve::dot(halfspace.normal, point) - halfspace.offset) / unit;
    }
  };

  double width_across(const Halfspace& side) const {
    return side.offset + set_->support(solve::scaled(side.normal, -1));
  }

  /// Without a usable width, the box's stands in.
  void add_side(Halfspace halfspace, double width) {
    if (!std::isfinite(halfspace.offset)) return;
    double span = 0;
    for (std::size_t j = 0; j < set_->dimension(); ++j) {
      const Interval side = set_->bounds()[j];
      span += std::abs(halfspace.normal[j]) * (side.is_bounded() ? side.width() : 1);
    }
    const double unit = width > 0 && std::isnormal(width) ? width : std::isnormal(span) ? span : 1;
    sides_.push_back({std::move(halfspace), unit});
  }

  /// Finds a new side for a point that is outside the set, but not outside those known.
  void cut_off(VectorView point) {
    const std::size_t n = set_->dimension();
    add_work(1 + sides_.size() * n / 4);
    const auto is_broken = [&](const Side& side) { return side.depth(point) > least_depth; };
    if (!separator_ || std::ranges::any_of(sides_, is_broken)) return;
    Vector offset(point.begin(), point.begin() + static_cast<std::ptrdiff_t>(n));
    if (!std::isfinite(solve::norm(offset)) || set_->contains(offset)) return;
    solve::add_scaled(offset, -1, frame_->origin);
    Vector coordinates;
    for (const Vector& row : coordinates_) coordinates.push_back(solve::dot(row, offset));
    add_work(supports_per_separation * support_work * n * n);
    std::optional<Halfspace> found = separator_->separate(coordinates);
    if (!found) return;
    const double width = width_across(*found);
    if (solve::dot(found->normal, point) - found->offset > least_depth * width)
      add_side(std::move(*found), width);
  }

  std::shared_ptr<const Set> set_;
  std::vector<Side> sides_;
  std::optional<solve::Frame> frame_;
  /// The rows that give a point's coordinates in the frame.
  Matrix coordinates_;
  std::optional<solve::Separator> separator_;
};

}  // namespace

std::shared_ptr<Condition> convex_set_condition(std::shared_ptr<const Set> set, bool asks_support) {
  return std::make_shared<ConvexSetCondition>(std::move(set), asks_support);
}

}  // namespace hullfit::search
