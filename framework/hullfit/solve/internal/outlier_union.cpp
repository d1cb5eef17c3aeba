// All θ that satisfy all but q samples. With few outliers the exact search answers. With many,
// peeling gives a polytope around the set, which shows the plainest outliers; without those the
// exact search may answer after all, and otherwise the polytope stands in for the set.
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/solve/dense.hpp>
#include <hullfit/solve/free_directions.hpp>

#include "local_search.hpp"
#include "outlier_search.hpp"
#include "peeling.hpp"
#include "unions.hpp"

namespace hullfit::solve {
namespace {

using Query = OutlierSearch::Query;

// These decide how hard to try. The bounds hold either way.

/// The search is not begun if it has more bases than this many times its budget of LPs.
constexpr double most_bases_per_solve = 5;
/// It tries every orthant for up to this many uncertain parameters whose sign is in doubt.
constexpr std::size_t most_doubtful_signs = 4;
/// If a bound took more LPs than this, the set is too slow to be asked about row after row.
constexpr std::size_t most_solves_for_queries = 150;
/// A round of peeling aims to move each side in by a share of the width. One that gains less than
/// half of that is followed by a more modest one, within a limit on all rounds' groups.
constexpr double first_aim = 0.15;
constexpr double aim_reduction = 0.4;
constexpr double least_aim = 0.02;
constexpr std::size_t most_rounds = 12;
constexpr std::size_t most_peeled_groups = 30'000;
/// The stand-in is also cut along this many rows' regressors, where bands will be asked for.
constexpr std::size_t most_row_cuts = 32;
/// Up to this many rows are saved as essential.
constexpr std::size_t most_essential_rows = 20'000;

class OutlierUnion final : public PolytopeUnion {
 public:
  OutlierUnion(std::shared_ptr<const Premises> premises, std::size_t outliers, std::size_t budget)
      : all_(std::move(premises)),
        all_outliers_(std::min(outliers, all_->sample_count())),
        budget_(budget),
        rest_(*all_),
        numbers_(first_indices(all_->sample_count())),
        outliers_(all_outliers_),
        scope_{.limits = all_->prior, .enclosure = all_->prior} {
    if (std::optional<Section> section = section_by_groups(rest_, outliers_)) {
      scope_.enclosure = intersect(scope_.enclosure, section->bounds());
      if (!is_bounded(scope_.enclosure)) scope_.section = std::move(section);
    }
  }

  const Hull& hull() override {
    if (hull_) return *hull_;
    const StandardArithmetic standard;
    if (!is_small_search(outliers_, dimension())) narrow();
    Hull found{.certified = true};
    found.exact = is_refuted() || search_ends(found);
    if (!found.exact) {
      narrow();
      found.points = attained_points();
    }
    found.bounds = is_refuted() ? Box(dimension(), empty_interval) : scope_.enclosure;
    found.exact = is_refuted() || (found.exact && found.rounding_share == 0 &&
                                   all_->within_prior_set(found.points));
    return hull_.emplace(std::move(found));
  }

  bool is_empty() override {
    const StandardArithmetic standard;
    if (hull_ || !is_small_search(outliers_, dimension())) return hullfit::is_empty(hull().bounds);
    if (!is_refuted() && !may_have_point({})) refute();
    return is_refuted();
  }

  double support(VectorView direction) override {
    if (hullfit::is_empty(hull().bounds)) return -infinity;
    const StandardArithmetic standard;
    if (const std::shared_ptr<Polytope> outer = stand_in()) return outer->support(direction);
    const Query query = search({.direction = {direction.begin(), direction.end()}});
    const double over_box = box_support(scope_.enclosure, direction);
    return query.finished && query.best > -infinity ? std::min(query.best, over_box) : over_box;
  }

  bool contains(VectorView point) override {
    return all_->prior_holds_at(point) && all_->broken_samples(point).size() <= all_outliers_;
  }

  std::vector<std::shared_ptr<Polytope>> pieces() override { return {}; }

  SampleList unexplained_samples() override {
    Matrix points = hull().points;
    const StandardArithmetic standard;
    SampleList found = sure_outliers_;
    // A set that is unbounded on every side has no extreme points.
    if (points.empty() && search_finished_) points.push_back(search({}).point);
    if (search_finished_ && !points.front().empty()) {
      for (const std::size_t sample : broken_by_all(points)) {
        if (!may_have_point(sample)) found.push_back(numbers_[sample]);
      }
    }
    make_distinct(found);
    return found;
  }

  // A row that holds all over the bounding box cannot be one of the outliers of a point inside it.
  Facets essential_rows() override {
    const Box& bounds = hull().bounds;
    Facets found{.complete = true};
    for (std::size_t row = 0; row < all_->strips.size(); ++row) {
      const auto cuts = [&](bool upper) {
        const Constraint side = all_->constraint(row, upper);
        return box_support(bounds, side.normal) > side.offset;
      };
      if (cuts(true) || cuts(false)) found.rows.push_back(row);
      if (found.rows.size() > most_essential_rows) return {};
    }
    return found;
  }

  Matrix attained_points() override {
    if (!attained_) {
      all_->context.progress("finding attained points", 0);
      attained_ = is_refuted()
                      ? Matrix()
                      : solve::attained_points(rest_, outliers_, center(), scope_.enclosure);
    }
    return *attained_;
  }

  std::shared_ptr<Polytope> stand_in() override {
    if (stand_in_ || hullfit::is_empty(hull().bounds)) return stand_in_;
    if (search_finished_ && most_solves_ <= most_solves_for_queries &&
        all_->strips.size() <= most_essential_rows) {
      return nullptr;
    }
    const StandardArithmetic standard;
    all_->context.progress("enclosing the set", 0);
    Matrix directions = row_directions();
    const bool searches = search_finished_ && most_solves_ * directions.size() <= budget_;
    for (Vector& direction : searches || !is_narrowed_ ? whitened_directions() : Matrix())
      directions.push_back(std::move(direction));
    if (!searches) cut_by_peeling(directions, first_aim);
    for (std::size_t i = 0; searches && i < directions.size(); ++i) {
      const Query query = search({.direction = directions[i]});
      if (query.finished && std::isfinite(query.best))
        scope_.cuts.push_back({directions[i], query.best});
    }
    return stand_in_ = polytope_of_cuts();
  }

 private:
  std::size_t dimension() const { return all_->dimension(); }
  bool is_refuted() const { return hullfit::is_empty(scope_.enclosure); }
  void refute() { scope_.enclosure.assign(dimension(), empty_interval); }

  std::shared_ptr<Polytope> polytope_of_cuts() const {
    std::vector<RoundedHalfspace> prior;
    for (const Constraint& each : all_->halfspaces)
      prior.push_back({{each.normal, each.offset}, each.spread});
    return make_polytope(scope_.cuts, scope_.enclosure, all_->frame, prior);
  }

  const Vector& center() {
    if (!center_) center_ = robust_fit(rest_, outliers_).point;
    return *center_;
  }

  /// The scope within some limits, with its chords; nothing if an uncertain parameter has no end.
  std::optional<Scope> scope_within(const Box& limits) const {
    Scope scope = scope_;
    scope.enclosure = intersect(scope.enclosure, limits);
    for (const std::size_t j : rest_.uncertain) {
      if (scope.enclosure[j] == Interval{}) return std::nullopt;
      scope.chords.push_back(chord_over(scope.enclosure[j]));
      scope.limits[j] = scope.enclosure[j];
    }
    return scope;
  }

  /// One search for each orthant that is in doubt; none if they are too many.
  void prepare_searches() {
    std::vector<Box> orthants{Box(dimension())};
    for (const std::size_t j : rest_.uncertain) {
      if (!straddles_zero(scope_.enclosure[j])) continue;
      if (orthants.size() == std::size_t{1} << most_doubtful_signs) return;
      for (std::size_t i = orthants.size(); i-- > 0;) {
        orthants.push_back(orthants[i]);
        orthants[i][j].upper = orthants.back()[j].lower = 0;
      }
    }
    for (const Box& orthant : orthants)
      searches_.push_back(
          std::make_unique<OutlierSearch>(rest_, *scope_within(orthant), outliers_));
  }

  Query search(Query query) {
    const double bases = combination_count(outliers_ + dimension(), dimension());
    const bool is_hopeful = bases <= most_bases_per_solve * static_cast<double>(budget_) ||
                            is_small_search(outliers_, dimension());
    if (searches_.empty() && is_hopeful) prepare_searches();
    query.budget = budget_;
    query.finished = !searches_.empty();
    for (const std::unique_ptr<OutlierSearch>& each : searches_) {
      if (query.finished) each->run(query);
    }
    return query;
  }

  /// False only if no point of the set explains the given sample, or there is no point at all.
  bool may_have_point(std::optional<std::size_t> explained) {
    const Query query = search({.explained = explained});
    return !query.finished || query.best > -infinity;
  }

  void take_bound(std::size_t side, double bound) {
    Interval& interval = scope_.enclosure[side / 2];
    interval = intersect(interval,
                         side % 2 == 0 ? Interval{-infinity, bound} : Interval{-bound, infinity});
    if (bound == -infinity || interval.is_empty()) refute();
  }

  /// Stops at the first end that the search does not finish, since the others are as hard.
  bool search_ends(Hull& found) {
    const Matrix directions = axis_directions(dimension());
    for (std::size_t side = 0; side < directions.size() && !is_refuted(); ++side) {
      all_->context.progress("setting outliers aside",
                             static_cast<double>(side) / static_cast<double>(directions.size()));
      const Query query = search({.direction = directions[side]});
      if (!query.finished) return false;
      most_solves_ = std::max(most_solves_, budget_ - query.budget);
      take_bound(side, query.best);
      if (query.lacks_proof) found.rounding_share = infinity;
      if (!query.point.empty()) found.points.push_back(query.point);
    }
    return search_finished_ = true;
  }

  Matrix both_ways(const Matrix& normals) const {
    Matrix directions;
    for (const Vector& normal : normals) {
      const Vector aligned = aligned_with(normal, all_->frame.free_axes());
      if (!std::isnormal(norm(aligned))) continue;
      for (const double sign : {1.0, -1.0}) directions.push_back(scaled(aligned, sign));
    }
    return directions;
  }

  /// Along the frame's coordinates, in which the set is about round.
  Matrix whitened_directions() const {
    const std::size_t n = dimension();
    Vector inverse = flatten(all_->frame.axes);
    Matrix normals(invert(inverse, n) == 0 ? 0 : all_->frame.rank, Vector(n));
    for (std::size_t i = 0; i < normals.size() * n; ++i)
      normals[i / n][i % n] = inverse[i % n * n + i / n];
    return both_ways(normals);
  }

  Matrix row_directions() const {
    const std::size_t count = std::min(most_row_cuts, most_peeled_groups / 8 / (outliers_ + 1));
    Matrix normals;
    for (const std::size_t row :
         count > 0 ? spread_sample(rest_.strips.size(), count) : SampleList()) {
      Vector& normal = normals.emplace_back();
      for (const Column& column : rest_.strips.regressors) normal.push_back(column[row]);
    }
    return both_ways(normals);
  }

  /// The proved bound along each direction, of which the finite ones become cuts.
  Vector cut_by_peeling(const Matrix& directions, double aim) {
    const std::optional<Scope> scope = scope_within(Box(dimension()));
    Vector bounds(directions.size(), infinity);
    Vector targets(directions.size(), -infinity);
    if (!scope_.cuts.empty()) {
      const std::shared_ptr<Polytope> outer = polytope_of_cuts();
      for (std::size_t i = 0; i < directions.size(); ++i) {
        const Interval range{-outer->support(scaled(directions[i], -1)),
                             outer->support(directions[i])};
        if (range.is_bounded() && !range.is_empty()) targets[i] = range.upper - aim * range.width();
      }
    }
    if (scope && !directions.empty())
      bounds = peeled_bounds(rest_, *scope, outliers_, directions, targets);
    for (std::size_t i = 0; i < bounds.size(); ++i) {
      if (!std::isfinite(bounds[i])) continue;
      const auto same =
          std::find_if(scope_.cuts.begin(), scope_.cuts.end(),
                       [&](const Halfspace& cut) { return cut.normal == directions[i]; });
      if (same == scope_.cuts.end()) {
        scope_.cuts.push_back({directions[i], bounds[i]});
      } else {
        same->offset = std::min(same->offset, bounds[i]);
      }
    }
    return bounds;
  }

  /// Rounds of peeling. Each gains from the last: its cuts take the place of samples in the groups,
  /// its chords are closer, and each sure outlier leaves one fewer to allow for.
  void narrow() {
    if (std::exchange(is_narrowed_, true)) return;
    const std::size_t n = dimension();
    Matrix directions = axis_directions(n);
    for (Vector& direction : whitened_directions()) directions.push_back(std::move(direction));
    const std::size_t most_groups = std::max(most_peeled_groups, 2 * directions.size() * outliers_);
    std::size_t groups = 0;
    double aim = first_aim;
    for (std::size_t round = 0; round < most_rounds && aim >= least_aim && !is_refuted(); ++round) {
      all_->context.progress("peeling", static_cast<double>(round) / most_rounds);
      groups += directions.size() * (outliers_ + 1);
      const Box before = scope_.enclosure;
      const Vector bounds = cut_by_peeling(directions, aim);
      double share = 0;
      for (std::size_t side = 0; side < 2 * n; ++side) take_bound(side, bounds[side]);
      if (std::count(bounds.begin(), bounds.end(), -infinity) > 0) refute();
      for (std::size_t j = 0; j < n && !is_refuted(); ++j) {
        share += before[j].is_bounded() && before[j].width() > 0
                     ? scope_.enclosure[j].width() / before[j].width() / static_cast<double>(n)
                     : 1 / static_cast<double>(n);
      }
      const std::size_t allowed = outliers_;
      if (!is_refuted()) remove_sure_outliers();
      if (outliers_ < allowed && is_small_search(outliers_, n)) break;
      if (2 * outliers_ < allowed) continue;
      if (round > 0 && groups > most_groups) break;
      if (round > 0 && share > 1 - aim) aim *= aim_reduction;
    }
    searches_.clear();
  }

  SampleList broken_by_all(const Matrix& points) const {
    SampleList suspects = rest_.broken_samples(points.front());
    for (const Vector& point : points) {
      const SampleList broken = rest_.broken_samples(point);
      std::erase_if(suspects, [&](std::size_t sample) {
        return !std::binary_search(broken.begin(), broken.end(), sample);
      });
    }
    return suspects;
  }

  /// A sample that no point within the cuts explains is an outlier for every point of the set.
  void remove_sure_outliers() {
    const std::optional<Scope> scope = scope_within(Box(dimension()));
    if (!scope || outliers_ == 0 || center().empty()) return;
    SampleList sure;
    for (const std::size_t sample : rest_.broken_samples(center())) {
      const Premises alone = rest_.select({sample});
      if (SampleProgram(alone, *scope).maximize(Vector(dimension(), 1), false).status ==
          LpStatus::infeasible) {
        sure.push_back(sample);
      }
    }
    if (sure.size() > outliers_) return refute();
    if (sure.empty() || sure.size() == numbers_.size()) return;
    SampleList kept;
    SampleList numbers;
    for (std::size_t sample = 0; sample < numbers_.size(); ++sample) {
      const bool is_sure = std::binary_search(sure.begin(), sure.end(), sample);
      (is_sure ? sure_outliers_ : numbers).push_back(numbers_[sample]);
      if (!is_sure) kept.push_back(sample);
    }
    searches_.clear();
    rest_ = rest_.select(kept);
    numbers_ = std::move(numbers);
    outliers_ -= sure.size();
  }

  std::shared_ptr<const Premises> all_;
  std::size_t all_outliers_;
  std::size_t budget_;

  /// Without the sure outliers: the premises, each sample's number among all, and how many of them
  /// may still be outliers.
  Premises rest_;
  SampleList numbers_;
  std::size_t outliers_;
  SampleList sure_outliers_;

  /// Without chords. Its enclosure is empty once the set is proved to be.
  Scope scope_;
  bool is_narrowed_ = false;
  std::vector<std::unique_ptr<OutlierSearch>> searches_;
  bool search_finished_ = false;
  std::size_t most_solves_ = 0;

  std::optional<Vector> center_;
  std::optional<Matrix> attained_;
  std::optional<Hull> hull_;
  std::shared_ptr<Polytope> stand_in_;
};

}  // namespace

std::shared_ptr<PolytopeUnion> make_outlier_union(std::shared_ptr<const Premises> premises,
                                                  std::size_t outliers, std::size_t budget) {
  return std::make_shared<OutlierUnion>(std::move(premises), outliers, budget);
}

}  // namespace hullfit::solve
