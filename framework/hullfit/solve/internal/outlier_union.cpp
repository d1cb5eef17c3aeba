// Outliers: all θ that satisfy all but q samples. Such a θ either satisfies the samples of an LP's
// basis, and obeys its bound, or breaks one of them; the search branches on which, to depth q.
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <map>
#include <set>

#include "unions.hpp"

namespace hullfit::solve {
namespace {

using Samples = std::vector<std::size_t>;

class OutlierUnion final : public PolytopeUnion {
 public:
  OutlierUnion(std::shared_ptr<const Premises> premises, std::size_t outliers, std::size_t budget)
      : premises_(std::move(premises)),
        outliers_(std::min(outliers, sample_count())),
        budget_(budget),
        system_(premises_->frame),
        enclosure_(premises_->prior) {
    for (const Halfspace& side : box_sides(premises_->prior)) system_.add(side);
    for (const Halfspace& halfspace : premises_->halfspaces) system_.add(halfspace);
    first_data_row_ = system_.constraints().size();
    for (const std::size_t sample : spread_sample(sample_count(), 4 * enclosure_.size() + 8)) {
      add_sample(sample);
    }
    enclose_by_groups();
  }

  const Hull& hull() override {
    if (hull_) return *hull_;
    const std::size_t n = enclosure_.size();
    Hull found{.bounds = enclosure_, .certified = true, .exact = true};
    const Matrix directions = axis_directions(n);
    for (std::size_t side = 0; side < 2 * n && !hullfit::is_empty(found.bounds); ++side) {
      premises_->context.progress("setting outliers aside",
                                  static_cast<double>(side) / static_cast<double>(2 * n));
      const Search search = run({.direction = directions[side]});
      Interval& interval = found.bounds[side / 2];
      interval = intersect(interval, side % 2 == 0 ? Interval{-infinity, search.best}
                                                   : Interval{-search.best, infinity});
      if (search.best == -infinity) interval = empty_interval;
      found.exact = found.exact && search.finished;
      if (search.lacks_proof) found.rounding_share = infinity;
      if (!search.point.empty()) found.points.push_back(search.point);
    }
    if (hullfit::is_empty(found.bounds)) found.bounds.assign(n, empty_interval);
    found.exact =
        found.exact && found.rounding_share == 0 && premises_->within_prior_set(found.points);
    enclosure_ = found.bounds;
    return hull_.emplace(std::move(found));
  }

  bool is_empty() override { return !may_have_point({}); }

  double support(VectorView direction) override {
    if (hullfit::is_empty(hull().bounds)) return -infinity;
    return std::min(run({.direction = {direction.begin(), direction.end()}}).best,
                    box_support(enclosure_, direction));
  }

  bool contains(VectorView point) override {
    return premises_->prior_holds_at(point) && premises_->broken_samples(point).size() <= outliers_;
  }

  std::vector<std::shared_ptr<Polytope>> pieces() override { return {}; }

  Samples unexplained_samples() override {
    Matrix points = hull().points;
    // A set that is unbounded on every side has no extreme points.
    if (points.empty())
      points.push_back(run({.direction = Vector(enclosure_.size()), .any_point = true}).point);
    if (points.front().empty()) return {};
    Samples suspects = premises_->broken_samples(points.front());
    for (const Vector& point : points) {
      const Samples broken = premises_->broken_samples(point);
      std::erase_if(suspects, [&](std::size_t sample) {
        return !std::binary_search(broken.begin(), broken.end(), sample);
      });
    }
    std::erase_if(suspects, [&](std::size_t sample) { return may_have_point(sample); });
    return suspects;
  }

  // A row that holds all over the bounding box cannot be one of the outliers of a point inside it.
  Facets essential_rows() override {
    const Box& bounds = hull().bounds;
    Facets found{.complete = true};
    for (std::size_t row = 0; row < premises_->strips.size(); ++row) {
      const auto cuts = [&](bool upper) {
        const Constraint side = premises_->constraint(row, upper);
        return box_support(bounds, side.normal) > side.offset;
      };
      if (cuts(true) || cuts(false)) found.rows.push_back(row);
      if (found.rows.size() <= 20'000) continue;
      found = {};
      for (const auto& entry : rows_of_)
        found.rows.push_back(entry.first * premises_->output_count);
      break;
    }
    return found;
  }

 private:
  struct Search {
    Vector direction;
    /// Any point will do: stop at the first.
    bool any_point = false;
    Vector objective;
    /// The largest bound so far, and a point of the set that attains it.
    double best = -infinity;
    Vector point;
    std::size_t solves = 0;
    bool finished = true;
    /// An LP had an optimum, but no finite bound could be proved from it.
    bool lacks_proof = false;
  };

  /// One LP's verdict: a bound for every θ that satisfies `samples`.
  struct Verdict {
    double bound = 0;
    Samples samples;
    Vector point;
  };

  std::size_t sample_count() const { return premises_->strips.size() / premises_->output_count; }

  bool add_sample(std::size_t sample) {
    const auto [entry, is_new] = rows_of_.try_emplace(sample, system_.constraints().size());
    if (!is_new) return false;
    for (std::size_t i = 0; i < premises_->output_count; ++i) {
      for (const bool upper : {true, false}) {
        system_.add(premises_->constraint(sample * premises_->output_count + i, upper));
      }
    }
    working_samples_.push_back(entry->first);
    return true;
  }

  void switch_sample(std::size_t sample, bool on) {
    const std::size_t first = rows_of_.at(sample);
    for (std::size_t i = 0; i < 2 * premises_->output_count; ++i) {
      system_.switch_constraint(first + i, on);
    }
  }

  /// Of q + 1 disjoint groups one is clean, so their enclosures together hold the set.
  void enclose_by_groups() {
    const std::size_t groups = outliers_ + 1;
    const std::size_t m = premises_->output_count;
    const Samples samples = spread_sample(sample_count(), groups * 8 * enclosure_.size());
    std::optional<Section> all;
    for (std::size_t group = 0; group < groups; ++group) {
      premises_->context.check_cancelled();
      std::vector<std::size_t> rows;
      for (std::size_t i = group; i < samples.size(); i += groups) {
        for (std::size_t output = 0; output < m; ++output) rows.push_back(samples[i] * m + output);
      }
      const std::optional<Section> own = rows.empty() ? std::nullopt : premises_->section(rows);
      if (!own) return;
      if (!all) all = {own->free_directions, Box(enclosure_.size(), empty_interval)};
      if (!hullfit::is_empty(own->box)) all->box = hullfit::hull(all->box, own->box);
    }
    enclosure_ = intersect(enclosure_, all->bounds());
    if (!is_bounded(enclosure_)) section_ = std::move(all);
  }

  double bound_from(const LpSolution& solution, VectorView direction) const {
    if (!section_) return system_.bound(solution, direction, enclosure_);
    return section_->keeps(direction)
               ? upper_bound(system_.consequence(solution), direction, section_->box)
               : infinity;
  }

  /// Adds samples that the point breaks, and tells whether there were any new ones.
  bool add_broken(const Vector& point) {
    const std::size_t wanted = 2 * point.size();
    std::size_t added = 0;
    if (rows_of_.size() == sample_count()) return false;
    const auto worst =
        worst_rows(premises_->strips, {{point, {}}}, wanted + outliers_, premises_->context);
    for (const RowExcess each : worst.front()) {
      if (each.excess > 0 && add_sample(each.row / premises_->output_count)) ++added;
    }
    if (added > 0 || worst.front().empty() || worst.front().front().excess <= 0) return added > 0;
    // A row that is set aside may have hidden its neighbours from the scan.
    for (const std::size_t sample : premises_->broken_samples(point)) {
      if (add_sample(sample) && ++added == wanted) break;
    }
    return added > 0;
  }

  /// With `thorough`, a bound above the best so far is checked against all rows.
  Verdict judge(Search& search, bool thorough) {
    while (true) {
      premises_->context.check_cancelled();
      ++search.solves;
      const LpSolution solution = system_.program().maximize(search.objective);
      Verdict verdict{.bound = infinity};
      if (solution.status == LpStatus::infeasible) {
        if (!system_.proves_empty(solution, section_ ? section_->box : enclosure_)) {
          system_.relax_past(solution);
          continue;
        }
        verdict.bound = -infinity;
      } else {
        verdict.point = premises_->frame.to_parameters(solution.point);
        if (solution.status == LpStatus::optimal && !search.any_point) {
          verdict.bound = bound_from(solution, search.direction);
        }
        if (thorough && verdict.bound > search.best && add_broken(verdict.point)) continue;
        search.lacks_proof =
            search.lacks_proof || (solution.status == LpStatus::optimal && !search.any_point &&
                                   thorough && verdict.bound == infinity);
        if (solution.status == LpStatus::unbounded && !search.any_point) verdict.point.clear();
      }
      for (const std::size_t row : solution.rows) {
        if (row < first_data_row_) continue;
        const std::size_t sample =
            working_samples_[(row - first_data_row_) / (2 * premises_->output_count)];
        if (!kept_.contains(sample)) verdict.samples.push_back(sample);
      }
      make_distinct(verdict.samples);
      return verdict;
    }
  }

  /// A bound on all that lies below a node: setting its whole basis aside `depth` times gives
  /// depth + 1 disjoint groups, of which one is clean. Stops once it passes `enough`.
  double peel(Search& search, Verdict verdict, std::size_t depth, double enough, bool thorough) {
    Samples aside;
    double bound = verdict.bound;
    for (; depth > 0 && bound <= enough && bound < infinity && !verdict.samples.empty(); --depth) {
      for (const std::size_t sample : verdict.samples) switch_sample(sample, false);
      aside.insert(aside.end(), verdict.samples.begin(), verdict.samples.end());
      verdict = judge(search, thorough);
      bound = std::max(bound, verdict.bound);
    }
    for (const std::size_t sample : aside) switch_sample(sample, true);
    return bound;
  }

  void explore(Search& search, std::size_t depth) {
    const Verdict verdict = judge(search, true);
    if (verdict.bound > search.best) {
      search.best = verdict.bound;
      search.point = verdict.point;
    }
    // With no point yet, missing rows would make every peel end at once in a false one.
    if (peel(search, verdict, depth, search.best, search.best == -infinity) <= search.best) return;
    for (const std::size_t sample : verdict.samples) {
      search.finished = search.finished && search.solves < budget_;
      if (!search.finished || search.best == infinity) break;
      switch_sample(sample, false);
      explore(search, depth - 1);
      switch_sample(sample, true);
      // Later branches keep this sample, so that no choice of outliers is met twice.
      kept_.insert(sample);
    }
    for (const std::size_t sample : verdict.samples) kept_.erase(sample);
  }

  Search run(Search search) {
    const StandardArithmetic standard;
    search.objective = premises_->frame.to_frame(search.direction);
    try {
      explore(search, outliers_);
      if (!search.finished) {
        search.best =
            std::max(search.best, peel(search, judge(search, true), outliers_, infinity, true));
      }
    } catch (...) {
      kept_.clear();
      for (const std::size_t sample : working_samples_) switch_sample(sample, true);
      throw;
    }
    return search;
  }

  /// False only if no point of the set explains the given sample, or there is no point at all.
  bool may_have_point(std::optional<std::size_t> explained) {
    if (hullfit::is_empty(enclosure_)) return false;
    if (explained) {
      add_sample(*explained);
      kept_.insert(*explained);
    }
    const double best = run({.direction = Vector(enclosure_.size(), 1), .any_point = true}).best;
    kept_.clear();
    return best > -infinity;
  }

  std::shared_ptr<const Premises> premises_;
  std::size_t outliers_;
  std::size_t budget_;
  ConstraintSystem system_;
  Box enclosure_;
  /// Only for an unbounded set. No row changes along its free directions.
  std::optional<Section> section_;
  /// The system holds the prior's rows, then both sides of each row of each working sample.
  std::size_t first_data_row_ = 0;
  Samples working_samples_;
  std::map<std::size_t, std::size_t> rows_of_;
  /// Samples that the present branch may not set aside.
  std::set<std::size_t> kept_;
  std::optional<Hull> hull_;
};

}  // namespace

std::shared_ptr<PolytopeUnion> make_outlier_union(std::shared_ptr<const Premises> premises,
                                                  std::size_t outliers, std::size_t budget) {
  return std::make_shared<OutlierUnion>(std::move(premises), outliers, budget);
}

}  // namespace hullfit::solve
