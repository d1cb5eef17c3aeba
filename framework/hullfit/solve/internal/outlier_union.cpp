// All θ that satisfy all but q samples. With few outliers the exact search answers. With many,
// peeling gives a polytope around the set, which shows the plainest outliers; without those the
// exact search may answer after all, and otherwise the polytope stands in for the set.
#include <hullfit/sdk/standard_arithmetic.hpp>

#include "local_search.hpp"
#include "narrowing.hpp"
#include "outlier_search.hpp"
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

class OutlierUnion final : public PolytopeUnion {
 public:
  OutlierUnion(std::shared_ptr<const Premises> premises, std::size_t outliers, std::size_t budget)
      : all_(std::move(premises)),
        all_outliers_(std::min(outliers, all_->sample_count())),
        budget_(budget),
        known_(*all_, all_outliers_) {}

  const Hull& hull() override {
    if (hull_) return *hull_;
    const StandardArithmetic standard;
    if (!is_small_search(known_.outliers(), dimension())) narrow();
    Hull found{.certified = true};
    found.exact = is_refuted() || search_ends(found);
    if (found.exact) {
      searches_.clear();
      known_.drop_idle_samples();
    } else {
      narrow();
      found.points = attained_points();
    }
    found.bounds = is_refuted() ? Box(dimension(), empty_interval) : known_.enclosure();
    found.exact = is_refuted() || (found.exact && found.rounding_share == 0 &&
                                   all_->within_prior_set(found.points));
    return hull_.emplace(std::move(found));
  }

  bool is_empty() override {
    const StandardArithmetic standard;
    if (hull_ || !is_small_search(known_.outliers(), dimension()))
      return hullfit::is_empty(hull().bounds);
    if (!is_refuted() && !may_have_point({})) known_.refute();
    return is_refuted();
  }

  double support(VectorView direction) override {
    if (hullfit::is_empty(hull().bounds)) return -infinity;
    const StandardArithmetic standard;
    if (const std::shared_ptr<Polytope> outer = stand_in()) return outer->support(direction);
    const Query query = search({.direction = {direction.begin(), direction.end()}});
    const double over_box = box_support(known_.enclosure(), direction);
    return query.finished && query.best > -infinity ? std::min(query.best, over_box) : over_box;
  }

  bool contains(VectorView point) override {
    return all_->prior_holds_at(point) && all_->broken_samples(point).size() <= all_outliers_;
  }

  std::vector<std::shared_ptr<Polytope>> pieces() override { return {}; }

  SampleList unexplained_samples() override {
    Matrix points = hull().points;
    const StandardArithmetic standard;
    SampleList found = known_.sure_outliers();
    // A set that is unbounded on every side has no extreme points.
    if (points.empty() && search_finished_) points.push_back(search({}).point);
    if (search_finished_ && !points.front().empty()) {
      for (const std::size_t sample : broken_by_all(points)) {
        if (!may_have_point(sample)) found.push_back(known_.numbers()[sample]);
      }
    }
    make_distinct(found);
    return found;
  }

  // A row that holds all over the bounding box cannot be one of the outliers of a point inside it.
  Facets essential_rows() override {
    const Box& bounds = hull().bounds;
    SampleList samples = known_.numbers();
    samples.insert(samples.end(), known_.sure_outliers().begin(), known_.sure_outliers().end());
    make_distinct(samples);
    Facets found{.complete = true};
    for (const std::size_t row : all_->rows_of(samples)) {
      const auto cuts = [&](bool upper) {
        const Constraint side = all_->constraint(row, upper);
        return box_support(bounds, side.normal) > side.offset;
      };
      if (cuts(true) || cuts(false)) found.rows.push_back(row);
    }
    return found;
  }

  Matrix attained_points() override {
    if (!attained_) {
      all_->context.progress("finding attained points", 0);
      attained_ = is_refuted() ? Matrix()
                               : solve::attained_points(known_.rest(), known_.outliers(),
                                                        known_.center(), known_.enclosure());
      // That idle samples hold is no part of any proof, so it is checked here.
      std::erase_if(*attained_, [&](const Vector& point) {
        return known_.numbers().size() + known_.sure_outliers().size() < all_->sample_count() &&
               !is_proved_feasible(*all_, all_outliers_, point);
      });
    }
    return *attained_;
  }

  std::shared_ptr<Polytope> stand_in() override {
    if (stand_in_ || hullfit::is_empty(hull().bounds)) return stand_in_;
    if (search_finished_ && most_solves_ <= most_solves_for_queries &&
        known_.rest().strips.size() <= most_essential_rows) {
      return nullptr;
    }
    const StandardArithmetic standard;
    all_->context.progress("enclosing the set", 0);
    Matrix directions = known_.row_directions();
    const bool searches = search_finished_ && most_solves_ * directions.size() <= budget_;
    for (Vector& direction :
         searches || !known_.is_narrowed() ? known_.whitened_directions() : Matrix())
      directions.push_back(std::move(direction));
    if (!searches) known_.cut_along(directions);
    for (std::size_t i = 0; searches && i < directions.size(); ++i) {
      const Query query = search({.direction = directions[i]});
      if (query.finished) known_.take_cut(directions[i], query.best);
    }
    return stand_in_ = known_.polytope_of_cuts();
  }

 private:
  std::size_t dimension() const { return all_->dimension(); }
  bool is_refuted() const { return known_.is_refuted(); }

  void narrow() {
    searches_.clear();
    known_.narrow();
  }

  /// One search for each orthant that is in doubt; none if they are too many.
  void prepare_searches() {
    std::vector<Box> orthants{Box(dimension())};
    for (const std::size_t j : known_.rest().uncertain) {
      if (!straddles_zero(known_.enclosure()[j])) continue;
      if (orthants.size() == std::size_t{1} << most_doubtful_signs) return;
      for (std::size_t i = orthants.size(); i-- > 0;) {
        orthants.push_back(orthants[i]);
        orthants[i][j].upper = orthants.back()[j].lower = 0;
      }
    }
    for (const Box& orthant : orthants)
      searches_.push_back(std::make_unique<OutlierSearch>(
          known_.rest(), *known_.scope_within(orthant), known_.outliers()));
  }

  Query search(Query query) {
    const double bases = combination_count(known_.outliers() + dimension(), dimension());
    const bool is_hopeful = bases <= most_bases_per_solve * static_cast<double>(budget_) ||
                            is_small_search(known_.outliers(), dimension());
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

  /// Stops at the first end that the search does not finish, since the others are as hard.
  bool search_ends(Hull& found) {
    const Matrix directions = axis_directions(dimension());
    for (std::size_t side = 0; side < directions.size() && !is_refuted(); ++side) {
      all_->context.progress("setting outliers aside",
                             static_cast<double>(side) / static_cast<double>(directions.size()));
      const Query query = search({.direction = directions[side]});
      if (!query.finished) return false;
      most_solves_ = std::max(most_solves_, budget_ - query.budget);
      known_.take_bound(side, query.best);
      if (query.lacks_proof) found.rounding_share = infinity;
      if (!query.point.empty()) found.points.push_back(query.point);
    }
    return search_finished_ = true;
  }

  SampleList broken_by_all(const Matrix& points) const {
    SampleList suspects = known_.rest().broken_samples(points.front());
    for (const Vector& point : points) {
      const SampleList broken = known_.rest().broken_samples(point);
      std::erase_if(suspects, [&](std::size_t sample) {
        return !std::binary_search(broken.begin(), broken.end(), sample);
      });
    }
    return suspects;
  }

  std::shared_ptr<const Premises> all_;
  std::size_t all_outliers_;
  std::size_t budget_;

  Narrowing known_;
  /// Over the samples that were left when they were made.
  std::vector<std::unique_ptr<OutlierSearch>> searches_;
  bool search_finished_ = false;
  std::size_t most_solves_ = 0;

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
