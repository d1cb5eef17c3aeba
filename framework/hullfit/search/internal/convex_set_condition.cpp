#include "convex_set_condition.hpp"

#include <hullfit/sets/clipped_set.hpp>
#include <hullfit/solve/arithmetic.hpp>

#include "gradient.hpp"
#include "support_hull.hpp"

namespace hullfit::search {
namespace {

/// A curved set falls away from its sides, so points keep this share of its radius from them.
constexpr double curved_margin = 2e-3;
/// The work of a query of the set, for each parameter.
constexpr std::size_t query_work = 10;
constexpr std::size_t cuts_at_a_time = 3;
/// A local search sees this many of a curved set's sides for each parameter, the nearest.
constexpr std::size_t near_sides = 16;
constexpr std::size_t climbing_steps = 8;

class ConvexSetCondition final : public Condition {
 public:
  ConvexSetCondition(std::shared_ptr<const Set> set, bool asks_support, const Function* focus)
      : set_(std::move(set)) {
    // A clipped set's support is the lesser of two, whose slopes lead out of the set.
    const auto* whole = static_cast<const Set*>(set_->extension(sets::unclipped_extension));
    const Set& curved = whole != nullptr ? *whole : *set_;
    Polyhedron polyhedron = set_->polyhedron();
    std::vector<bool> matters(set_->dimension(), true);
    if (asks_support && !polyhedron.exact && is_bounded(curved.bounds())) {
      std::vector<std::size_t> coordinates;
      for (std::size_t j = 0; j < matters.size(); ++j) {
        matters[j] =
            focus == nullptr || reads(*focus, j) || curved.bounds()[j] != set_->bounds()[j];
        if (matters[j]) coordinates.push_back(j);
      }
      is_shadow_ = !coordinates.empty() && coordinates.size() < matters.size();
      if (!coordinates.empty()) hull_.emplace(curved, std::move(coordinates));
    }
    for (Halfspace& each : polyhedron.halfspaces) {
      if (!std::ranges::equal(matters, each.normal, [](bool a, double b) { return a || b == 0; }))
        continue;
      const double width =
          asks_support ? each.offset + set_->support(solve::scaled(each.normal, -1)) : 0;
      add_side(std::move(each), width / 2);
    }
    take_sides();
  }

  /// Frank and Wolfe's method, towards each end of a function's range.
  void climb(const Function& function, Matrix& points) {
    if (!hull_) return;
    Gradient gradient(function);
    for (const double sign : {1.0, -1.0}) {
      Vector point(set_->dimension());
      std::ranges::transform(set_->bounds(), point.begin(), &Interval::midpoint);
      for (std::size_t step = 0; step < climbing_steps; ++step) {
        Vector normal(point.size());
        if (!std::isfinite(gradient.value(point, {}))) break;
        gradient.add_derivatives(sign, normal, {});
        point = hull_->probe(normal);
        if (point.empty()) break;
        points.push_back(point);
      }
    }
    take_sides();
  }

  std::vector<std::size_t> nonlinear_coordinates() const override { return {}; }

  SampleList relax(const Box& box) override {
    for (std::size_t j = 0; j < set_->dimension(); ++j) {
      if (intersect(box[j], set_->bounds()[j]).is_empty()) return {no_sample};
    }
    return {};
  }

  void separate(VectorView point, const SampleList& /*left_out*/, std::vector<Cut>& cuts) override {
    for (const std::size_t i : deepest_sides(point, 0, cuts_at_a_time)) {
      if (sides_[i].depth(point) <= 0) break;
      cuts.push_back({sides_[i].halfspace.normal, sides_[i].halfspace.offset, no_sample, i});
      cuts.back().normal.resize(point.size());
    }
  }

  double looseness(VectorView /*point*/, const std::vector<std::size_t>& /*sources*/,
                   Vector& /*blame*/) override {
    return 0;
  }

  void linearize(VectorView point, Residuals& residuals) override {
    const std::size_t n = set_->dimension();
    const double margin = hull_ ? curved_margin : 0;
    for (const std::size_t i : deepest_sides(point, margin, hull_ ? near_sides * n : SIZE_MAX)) {
      const Side& side = sides_[i];
      residuals.rows.push_back({Residual::Kind::at_most_zero, side.depth(point) + margin});
      for (std::size_t j = 0; j < point.size(); ++j)
        residuals.gradients.push_back(j < n ? side.halfspace.normal[j] / side.unit : 0);
    }
  }

  std::size_t count_misses(VectorView point, std::size_t /*allowed*/) override {
    add_work(query_work * set_->dimension());
    if (set_->contains(point.first(set_->dimension()))) return 0;
    if (!is_shadow_) return no_sample;
    const Vector alike = hull_->locate(point, curved_margin);
    take_sides();
    return !alike.empty() && set_->contains(alike) ? 0 : no_sample;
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
    /// About the set's radius across it.
    double unit = 1;

    double depth(VectorView point) const {
      return (solve::dot(halfspace.normal, point) - halfspace.offset) / unit;
    }
  };

  static bool reads(const Function& function, std::size_t parameter) {
    return std::ranges::any_of(function.steps, [&](const Function::Step& step) {
      return step.operation == Operation::parameter && step.first == parameter;
    });
  }

  /// Without a usable radius, the box's stands in.
  void add_side(Halfspace halfspace, double radius) {
    double span = 0;
    for (std::size_t j = 0; j < set_->dimension(); ++j) {
      const Interval side = set_->bounds()[j];
      span += std::abs(halfspace.normal[j]) * (side.is_bounded() ? side.width() / 2 : 1);
    }
    const double unit = radius > 0 && std::isnormal(radius) ? radius
                        : std::isnormal(span)               ? span
                                                            : 1;
    sides_.push_back({std::move(halfspace), unit});
  }

  void take_sides() {
    if (!hull_) return;
    for (auto& [halfspace, distance] : hull_->take_sides())
      add_side(std::move(halfspace), distance);
    add_work(query_work * set_->dimension() * (hull_->query_count() - counted_queries_));
    counted_queries_ = hull_->query_count();
  }

  /// The deepest first. If the point keeps its margin from all, it first looks for a new one.
  std::vector<std::size_t> deepest_sides(VectorView point, double margin, std::size_t count) {
    std::vector<std::pair<double, std::size_t>> ranked;
    const auto rank_new_sides = [&] {
      for (std::size_t i = ranked.size(); i < sides_.size(); ++i) {
        const double depth = sides_[i].depth(point);
        ranked.emplace_back(std::isnan(depth) ? -infinity : -depth, i);
      }
    };
    rank_new_sides();
    add_work(1 + sides_.size() * (2 + set_->dimension()) / 8);
    if (hull_ && (ranked.empty() || std::ranges::min(ranked).first >= margin - curved_margin / 8)) {
      hull_->locate(point, margin);
      take_sides();
      rank_new_sides();
    }
    std::vector<std::size_t> deepest(std::min(count, ranked.size()));
    std::ranges::partial_sort(ranked, ranked.begin() + std::ssize(deepest));
    for (std::size_t k = 0; k < deepest.size(); ++k) deepest[k] = ranked[k].second;
    return deepest;
  }

  std::shared_ptr<const Set> set_;
  std::vector<Side> sides_;
  std::optional<SupportHull> hull_;
  /// Whether the hull leaves out some coordinates.
  bool is_shadow_ = false;
  std::size_t counted_queries_ = 0;
};

}  // namespace

void add_convex_set(Task& task, std::shared_ptr<const Set> set, const Function* focus) {
  const auto condition = std::make_shared<ConvexSetCondition>(std::move(set), true, focus);
  if (focus != nullptr) condition->climb(*focus, task.starts);
  task.conditions.push_back(condition);
}

void add_polyhedron(Task& task, std::shared_ptr<const Set> set) {
  task.conditions.push_back(std::make_shared<ConvexSetCondition>(std::move(set), false, nullptr));
}

}  // namespace hullfit::search
