// The half-spaces that give a convex region: enough of them quickly, or the fewest.
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/solve/free_directions.hpp>

#include "convex_region.hpp"
#include "dual_simplex.hpp"

namespace hullfit::solve {
namespace {

/// Multiplications that finding the facets may take: a few seconds, and the same on any machine.
constexpr double facet_work_limit = 3e10;
/// Of that work, the share for taking up rows; the rest goes to dropping redundant ones.
constexpr double absorbing_share = 0.7;
/// Up to this much, some milliseconds, the fewest facets are found even where more would do.
constexpr double trifling_work = 1e8;

/// Up to this many sides are kept without being judged: some tens of megabytes when saved.
constexpr std::size_t most_unjudged_sides(std::size_t n) {
  return std::max<std::size_t>(20'000, 4'000'000 / (n + 10));
}

/// Sides that start off a search for facets. Those nearest the middle spare most of the others.
constexpr std::size_t first_sides(std::size_t n) { return 20 * n; }
/// Rows are judged in batches that grow from the first size to the last, and on several threads
/// from the middle one on.
constexpr std::size_t first_batch = 8;
constexpr std::size_t least_parallel_batch = 64;
constexpr std::size_t last_batch = 1024;

/// The multiplications of one LP.
double cost_of(std::size_t pivots, std::size_t rows, std::size_t n) {
  const std::size_t priced = rows < DualSimplex::least_sifted(n) ? rows : 16 * n + rows / 8;
  return static_cast<double>((pivots + 4) * (n * (priced + 4 * n) + 1000));
}

/// Rows that may join a program.
struct Applicants {
  std::size_t count;
  /// Any thread may call it.
  std::function<Halfspace(std::size_t index)> row;
  /// Adds the row to the program.
  std::function<void(std::size_t index)> take;
  /// How many may be left unjudged.
  std::size_t most_left;
};

/// Takes, in order, the applicants that cut the program, and then all that the work did not reach.
/// False if those are too many, or look like being so.
bool take_cutting(const LinearProgram& program, const Applicants& applicants, double& work,
                  const Context& context) {
  const double work_at_start = work;
  const std::size_t needed = applicants.count - std::min(applicants.count, applicants.most_left);
  std::size_t done = 0;
  while (done < applicants.count && work > 0) {
    const std::size_t batch =
        std::min({first_batch + done / 8, last_batch, applicants.count - done});
    std::vector<std::size_t> pivots(batch);
    std::vector<char> cuts(batch);
    const auto judge = [&](std::size_t i) {
      const Halfspace row = applicants.row(done + i);
      const LpSolution solution = program.maximize(row.normal, nullptr, row.offset);
      pivots[i] = solution.pivots;
      cuts[i] =
          static_cast<char>(solution.status == LpStatus::infeasible || solution.value > row.offset);
    };
    if (batch >= least_parallel_batch) {
      context.progress("finding facets",
                       static_cast<double>(done) / static_cast<double>(applicants.count));
      context.parallel_for(batch, judge);
    } else {
      context.check_cancelled();
      for (std::size_t i = 0; i < batch; ++i) judge(i);
    }
    for (std::size_t i = 0; i < batch; ++i) {
      work -= cost_of(pivots[i], program.row_count(), program.variable_count());
      if (cuts[i] != 0) applicants.take(done + i);
    }
    done += batch;
    if (batch >= least_parallel_batch &&
        (work_at_start - work) * static_cast<double>(needed) >
            work_at_start * static_cast<double>(done) &&
        done < needed) {
      return false;
    }
  }
  if (done < needed) return false;
  for (; done < applicants.count; ++done) applicants.take(done);
  return true;
}

}  // namespace

Constraint ConvexRegion::side_of(std::size_t source) const {
  return premises_->constraint(source / 2, source % 2 == 0, chords_);
}

void ConvexRegion::keep_only(const std::vector<std::size_t>& constraints) {
  ConstraintSystem smaller(frame());
  std::vector<std::size_t> sources;
  for (const std::size_t i : constraints) {
    smaller.add(system_.constraints()[i]);
    sources.push_back(sources_[i]);
  }
  system_ = std::move(smaller);
  sources_ = std::move(sources);
  present_ = {sources_.begin(), sources_.end()};
}

void ConvexRegion::thin_out(VectorView middle, double& work) {
  const LinearProgram& all = system_.program();
  if (all.row_count() < 2 * DualSimplex::least_sifted(middle.size())) return;
  Vector distances;
  for (const Constraint& each : system_.constraints()) {
    const double length = norm(all.row(distances.size()).normal);
    const Wide slack = each.offset - wide_dot(each.normal, middle).value;
    distances.push_back(length > 0 ? static_cast<double>(slack / length) : infinity);
  }
  std::vector<std::size_t> order = first_indices(all.row_count());
  std::ranges::sort(order, {}, [&](std::size_t i) { return std::pair(distances[i], i); });

  LinearProgram few(middle.size());
  std::vector<std::size_t> kept;
  const auto row = [&](std::size_t place) { return all.row(order[place]); };
  const auto take = [&](std::size_t place) {
    const Halfspace side = row(place);
    few.add_row(side.normal, side.offset);
    kept.push_back(order[place]);
  };
  take_cutting(few, {order.size(), row, take, order.size()}, work, premises_->context);
  std::ranges::sort(kept);
  keep_only(kept);
}

bool ConvexRegion::absorb_pending(VectorView middle, double& work) {
  if (pending_.size() > 0) {
    const auto nearest = worst_rows(pending_, {probe_at({middle.begin(), middle.end()})},
                                    first_sides(middle.size()), premises_->context);
    for (const RowExcess near : nearest.front())
      add_side(pending_row(near.row), pending_.residual(near.row, middle) < 0);
  }
  const std::vector<std::size_t> sides = sides_in_play();
  const auto row = [&](std::size_t index) {
    Constraint side = side_of(sides[index]);
    return frame().to_frame(Halfspace{std::move(side.normal), side.offset});
  };
  const auto take = [&](std::size_t index) { add_side(sides[index] / 2, sides[index] % 2 == 0); };
  if (!take_cutting(system_.program(),
                    {sides.size(), row, take, most_unjudged_sides(middle.size())}, work,
                    premises_->context)) {
    return false;
  }
  pending_ = {};
  pending_rows_.clear();
  shortlist_.reset();
  screened_sides_.reset();
  return true;
}

bool ConvexRegion::drop_redundant(double& work) {
  LinearProgram& program = system_.program();
  std::vector<std::size_t> kept;
  bool judged_all = true;
  for (std::size_t i = 0; i < program.row_count(); ++i) {
    premises_->context.check_cancelled();
    judged_all = work > 0;
    if (judged_all) {
      const Halfspace row = program.row(i);
      program.switch_row(i, false);
      const LpSolution solution = program.maximize(row.normal, nullptr, row.offset);
      work -= cost_of(solution.pivots, program.row_count(), program.variable_count());
      if (solution.status == LpStatus::cut_off ||
          (solution.status == LpStatus::optimal &&
           solution.value <= row.offset + 2 * system_.rounding_effect(solution))) {
        continue;
      }
      program.switch_row(i, true);
    }
    kept.push_back(i);
  }
  keep_only(kept);
  return judged_all;
}

// The spread must go into the offset, which needs a bound on |θ|. A section gives one if the normal
// is exactly orthogonal to the free directions, as the row itself is.
std::optional<Halfspace> ConvexRegion::halfspace_of(const Constraint& constraint,
                                                    const std::optional<Section>& section) const {
  const auto widened = [&](Vector normal, const Box& box) -> std::optional<Halfspace> {
    Wide allowance = 0;
    for (std::size_t j = 0; j < box.size(); ++j) {
      const Wide off =
          std::abs(static_cast<Wide>(normal[j]) - constraint.normal[j]) + constraint.spread[j];
      if (off > 0) allowance += off * box[j].magnitude();
    }
    const Wide rounding =
        allowance > 0 ? wide_error(box.size()) * (allowance + std::abs(constraint.offset)) : 0;
    const double offset = round_up(constraint.offset + allowance + rounding);
    return offset < infinity ? std::optional(Halfspace{std::move(normal), offset}) : std::nullopt;
  };
  if (auto side = widened(constraint.normal, enclosure_)) return side;
  if (!section || !constraint.is_row || hullfit::is_empty(section->box)) return std::nullopt;
  Matrix directions;
  for (const Box& each : section->free_directions) {
    if (const auto entries = as_point(each)) directions.push_back(*entries);
  }
  std::optional<Vector> normal = made_orthogonal(constraint.normal, directions);
  return normal && section->keeps(*normal) ? widened(std::move(*normal), section->box)
                                           : std::nullopt;
}

void ConvexRegion::add_facet(const Constraint& constraint, const std::optional<Section>& section,
                             Facets& facets) const {
  if (std::optional<Halfspace> side = halfspace_of(constraint, section)) {
    facets.halfspaces.push_back(std::move(*side));
  } else {
    facets.rounded.push_back({{constraint.normal, constraint.offset}, constraint.spread});
  }
}

const Facets& ConvexRegion::facets() { return facets(1); }

const Facets& ConvexRegion::facets(double share) {
  if (facets_) return *facets_;
  if (is_empty()) return facets_.emplace(Facets{{{Vector(limits_.size()), -1}}, {}, true, true});
  const StandardArithmetic standard;
  Vector middle(limits_.size());
  for (const Vector& point : hull().points)
    add_scaled(middle, 1.0 / static_cast<double>(hull().points.size()), point);
  Facets found;
  double work = share * facet_work_limit * absorbing_share;
  thin_out(middle, work);
  found.complete = absorb_pending(middle, work);
  ConstraintSystem rows_alone(frame());
  for (const Constraint& each : system_.constraints()) {
    if (each.is_row && !is_bounded(enclosure_)) rows_alone.add(each);
  }
  const std::optional<Section> section =
      rows_alone.constraints().empty() ? std::nullopt : rows_alone.section();
  work = share * facet_work_limit * (1 - absorbing_share);
  found.irredundant = drop_redundant(work);
  for (const Constraint& each : system_.constraints()) add_facet(each, section, found);
  found.rows = working_rows();
  return facets_.emplace(std::move(found));
}

Facets ConvexRegion::sufficient_facets() {
  const std::size_t n = limits_.size();
  // With few parameters, the vertices need the fewest facets anyway.
  if (facets_ || n <= most_geometry_parameters || is_empty() || !is_bounded(enclosure_))
    return facets();
  const StandardArithmetic standard;
  const std::vector<std::size_t> sides = sides_in_play();
  const std::size_t count = system_.constraints().size() + sides.size();
  if (sides.size() > most_unjudged_sides(n) ||
      static_cast<double>(count) * cost_of(4 * n, count, n) <= trifling_work) {
    return facets();
  }
  Facets found{.rows = working_rows(), .complete = true};
  found.halfspaces.reserve(count);
  for (const Constraint& each : system_.constraints()) add_facet(each, std::nullopt, found);
  std::vector<Facets> parts((sides.size() + last_batch - 1) / last_batch);
  premises_->context.parallel_for(parts.size(), [&](std::size_t part) {
    for (std::size_t i = part * last_batch; i < std::min((part + 1) * last_batch, sides.size());
         ++i)
      add_facet(side_of(sides[i]), std::nullopt, parts[part]);
  });
  for (Facets& part : parts) {
    std::ranges::move(part.halfspaces, std::back_inserter(found.halfspaces));
    std::ranges::move(part.rounded, std::back_inserter(found.rounded));
  }
  for (const std::size_t source : sides) found.rows.push_back(source / 2);
  make_distinct(found.rows);
  return found;
}

}  // namespace hullfit::solve
