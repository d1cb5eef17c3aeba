// Outliers: all θ that satisfy all but q samples. Such a θ either satisfies the samples of an LP's
// basis, and obeys its bound, or breaks one of them; the search branches on which, to depth q.
#include <map>
#include <set>

#include "unions.hpp"

namespace hullfit::solve {
namespace {

using Samples = std::vector<std::size_t>;

class OutlierUnion final : public PolytopeUnion {
 public:
  OutlierUnion(std::shared_ptr<const Evidence> evidence, std::size_t outliers, std::size_t budget)
      : evidence_(std::move(evidence)),
        outliers_(std::min(outliers, sample_count())),
        budget_(budget),
        system_(evidence_->frame),
        enclosure_(evidence_->prior) {
    for (const Halfspace& side : box_sides(evidence_->prior)) system_.add(side);
    for (const Halfspace& halfspace : evidence_->halfspaces) system_.add(halfspace);
    first_data_row_ = system_.constraints().size();
    for (const std::size_t sample : spread_sample(sample_count(), 4 * enclosure_.size() + 8)) {
      add_sample(sample);
    }
    enclose_by_groups();
  }

  const Hull& hull() override {
    if (hull_) return *hull_;
    const std::size_t n = enclosure_.size();
    Hull found{.bounds = enclosure_, .certified = is_bounded(enclosure_), .exact = true};
    const Matrix directions = axis_directions(n);
    for (std::size_t side = 0; side < 2 * n && !hullfit::is_empty(found.bounds); ++side) {
      evidence_->context.progress("setting outliers aside",
                                  static_cast<double>(side) / static_cast<double>(2 * n));
      const Search search = run({.direction = directions[side]});
      Interval& interval = found.bounds[side / 2];
      interval = intersect(interval, side % 2 == 0 ? Interval{-infinity, search.best}
                                                   : Interval{-search.best, infinity});
      if (search.best == -infinity) interval = empty_interval;
      found.exact = found.exact && search.finished;
      if (!search.point.empty()) found.points.push_back(search.point);
    }
    if (hullfit::is_empty(found.bounds)) found.bounds.assign(n, empty_interval);
    found.exact = found.exact && evidence_->within_prior_set(found.points);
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
    return evidence_->prior_holds_at(point) && evidence_->broken_samples(point).size() <= outliers_;
  }

  std::vector<std::shared_ptr<Polytope>> pieces() override { return {}; }

  Samples unexplained_samples() override {
    Matrix points = hull().points;
    // A set that is unbounded on every side has no extreme points.
    if (points.empty())
      points.push_back(run({.direction = Vector(enclosure_.size()), .any_point = true}).point);
    if (points.front().empty()) return {};
    Samples suspects = evidence_->broken_samples(points.front());
    for (const Vector& point : points) {
      const Samples broken = evidence_->broken_samples(point);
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
    for (std::size_t row = 0; row < evidence_->strips.size(); ++row) {
      const auto cuts = [&](bool upper) {
        const Constraint side = evidence_->constraint(row, upper);
        return box_support(bounds, side.normal) > side.offset;
      };
      if (cuts(true) || cuts(false)) found.rows.push_back(row);
      if (found.rows.size() <= 20'000) continue;
      found = {};
      for (const auto& entry : rows_of_)
        found.rows.push_back(entry.first * evidence_->output_count);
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
  };

  /// One LP's verdict: a bound for every θ that satisfies `samples`.
  struct Verdict {
    double bound = 0;
    Samples samples;
    Vector point;
  };

  std::size_t sample_count() const { return evidence_->strips.size() / evidence_->output_count; }

  bool add_sample(std::size_t sample) {
    const auto [entry, is_new] = rows_of_.try_emplace(sample, system_.constraints().size());
    if (!is_new) return false;
    for (std::size_t i = 0; i < evidence_->output_count; ++i) {
      for (const bool upper : {true, false}) {
        system_.add(evidence_->constraint(sample * evidence_->output_count + i, upper));
      }
    }
    working_samples_.push_back(entry->first);
    return true;
  }

  void switch_sample(std::size_t sample, bool on) {
    const std::size_t first = rows_of_.at(sample);
    for (std::size_t i = 0; i < 2 * evidence_->output_count; ++i) {
      system_.program().switch_row(first + i, on);
    }
  }

  /// Of q + 1 disjoint groups one is clean, so their enclosures together hold the set.
  void enclose_by_groups() {
    const std::size_t groups = outliers_ + 1;
    const std::size_t m = evidence_->output_count;
    const Samples samples = spread_sample(sample_count(), groups * 8 * enclosure_.size());
    Box all(enclosure_.size(), empty_interval);
    for (std::size_t group = 0; group < groups; ++group) {
      evidence_->context.check_cancelled();
      std::vector<std::size_t> rows;
      for (std::size_t i = group; i < samples.size(); i += groups) {
        for (std::size_t output = 0; output < m; ++output) rows.push_back(samples[i] * m + output);
      }
      const std::optional<Box> box = evidence_->enclosure(rows);
      if (!box) return;
      if (!hullfit::is_empty(*box)) all = hullfit::hull(all, *box);
    }
    enclosure_ = intersect(enclosure_, all);
  }

  /// Adds samples that the point breaks, and tells whether there were any new ones.
  bool add_broken(const Vector& point) {
    const std::size_t wanted = 2 * point.size();
    std::size_t added = 0;
    if (rows_of_.size() == sample_count()) return false;
    const auto worst =
        worst_rows(evidence_->strips, {{point, {}}}, wanted + outliers_, evidence_->context);
    for (const RowExcess each : worst.front()) {
      if (each.excess > 0 && add_sample(each.row / evidence_->output_count)) ++added;
    }
    if (added > 0 || worst.front().empty() || worst.front().front().excess <= 0) return added > 0;
    // A row that is set aside may have hidden its neighbours from the scan.
    for (const std::size_t sample : evidence_->broken_samples(point)) {
      if (add_sample(sample) && ++added == wanted) break;
    }
    return added > 0;
  }

  /// With `thorough`, a bound above the best so far is checked against all rows.
  Verdict judge(Search& search, bool thorough) {
    while (true) {
      evidence_->context.check_cancelled();
      ++search.solves;
      const LpSolution solution = system_.program().maximize(search.objective);
      Verdict verdict{.bound = infinity};
      if (solution.status == LpStatus::infeasible) {
        if (!system_.confirms_empty(solution, enclosure_)) {
          system_.relax_past(solution);
          continue;
        }
        verdict.bound = -infinity;
      } else {
        verdict.point = evidence_->frame.to_parameters(solution.point);
        if (solution.status == LpStatus::optimal && !search.any_point) {
          verdict.bound = upper_bound(system_.consequence(solution), search.direction,
                                      finite_stand_in(enclosure_, verdict.point));
        }
        if (thorough && verdict.bound > search.best && add_broken(verdict.point)) continue;
        if (solution.status == LpStatus::unbounded && !search.any_point) verdict.point.clear();
      }
      for (const std::size_t row : solution.rows) {
        if (row < first_data_row_) continue;
        const std::size_t sample =
            working_samples_[(row - first_data_row_) / (2 * evidence_->output_count)];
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
    search.objective = evidence_->frame.to_frame(search.direction);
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

  std::shared_ptr<const Evidence> evidence_;
  std::size_t outliers_;
  std::size_t budget_;
  ConstraintSystem system_;
  Box enclosure_;
  /// The system holds the prior's rows, then both sides of each row of each working sample.
  std::size_t first_data_row_ = 0;
  Samples working_samples_;
  std::map<std::size_t, std::size_t> rows_of_;
  /// Samples that the present branch may not set aside.
  std::set<std::size_t> kept_;
  std::optional<Hull> hull_;
};

}  // namespace

std::shared_ptr<PolytopeUnion> make_outlier_union(std::shared_ptr<const Evidence> evidence,
                                                  std::size_t outliers, std::size_t budget) {
  return std::make_shared<OutlierUnion>(std::move(evidence), outliers, budget);
}

}  // namespace hullfit::solve
