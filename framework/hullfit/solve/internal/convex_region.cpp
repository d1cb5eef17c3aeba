// A convex region's LPs, support and membership.
#include "convex_region.hpp"

#include <hullfit/sdk/standard_arithmetic.hpp>
#include <stdexcept>

#include "row_generation.hpp"

namespace hullfit::solve {
namespace {

/// So many queries repay the one-off work of finding the facets, after which none scans the data.
constexpr std::size_t queries_before_facets = 500;
/// A crowded system waits longer: a query of it costs about as much as judging so many constraints.
constexpr std::size_t constraints_per_query = 16;

}  // namespace

ConvexRegion::ConvexRegion(std::shared_ptr<const Premises> premises, Box limits, Box enclosure,
                           const std::vector<std::size_t>& seeds)
    : premises_(std::move(premises)),
      limits_(std::move(limits)),
      enclosure_(intersect(std::move(enclosure), limits_)),
      system_(premises_->frame) {
  bool rows_are_linear = true;
  for (const std::size_t j : premises_->uncertain) {
    const Interval side = enclosure_[j];
    if (side == Interval{}) {
      rows_are_linear = false;
      continue;
    }
    chords_.push_back(chord_over(side));
    const Interval half_line = side.lower >= 0 ? Interval{0, infinity} : Interval{-infinity, 0};
    limits_[j] = intersect(limits_[j], straddles_zero(side) ? side : half_line);
  }
  for (const Halfspace& side : box_sides(limits_)) system_.add(side);
  for (const Constraint& each : premises_->halfspaces) system_.add(each);
  sources_.resize(system_.constraints().size(), not_a_row);
  if (!rows_are_linear) return;

  const std::size_t rows = premises_->strips.size();
  const std::size_t n = limits_.size();
  const bool few = rows <= 32 + 4 * n;
  for (const std::size_t row :
       few || seeds.empty() ? spread_sample(rows, few ? rows : 2 * n) : seeds) {
    for (const bool upper : {true, false}) add_side(row, upper);
  }
  if (!few) pending_ = premises_->strips;
}

bool ConvexRegion::add_side(std::size_t row, bool upper) {
  const std::size_t source = 2 * row + (upper ? 0 : 1);
  if (!present_.insert(source).second) return false;
  system_.add(premises_->constraint(row, upper, chords_));
  sources_.push_back(source);
  return true;
}

Probe ConvexRegion::probe_at(Vector parameters) const {
  return premises_->probe_at(std::move(parameters), chords_);
}

std::size_t ConvexRegion::pending_row(std::size_t index) const {
  return pending_rows_.empty() ? index : pending_rows_[index];
}

void ConvexRegion::restrict_to(std::vector<std::size_t> rows) {
  if (chords_.size() != premises_->uncertain.size()) return;
  pending_ = premises_->strips.select(rows);
  pending_rows_ = std::move(rows);
  shortlist_.reset();
  screened_sides_.reset();
}

std::vector<std::size_t> ConvexRegion::broken_pending_rows(VectorView point,
                                                           double tolerance) const {
  if (pending_.size() == 0) return {};
  const Probe probe = probe_at({point.begin(), point.end()});
  const NearRows* near = shortlist_ ? shortlist_->tier_for(probe) : nullptr;
  std::vector<std::size_t> rows =
      broken_rows(near != nullptr ? near->strips : pending_, probe, tolerance, premises_->context);
  for (std::size_t& row : rows) row = pending_row(near != nullptr ? near->rows[row] : row);
  return rows;
}

bool ConvexRegion::optimize(const Matrix& objectives, std::vector<LpSolution>& solutions) {
  solutions.resize(objectives.size());
  guess_bases(objectives, solutions);
  const auto solve = [&](std::size_t i) {
    solutions[i] = system_.program().maximize(objectives[i], &solutions[i]);
  };
  const RowSource source{
      pending_, [&](VectorView point) { return probe_at(frame().to_parameters(point)); },
      [&](std::size_t index, bool upper) { return add_side(pending_row(index), upper); },
      premises_->uncertain.empty() ? &frame() : nullptr, shortlist_ ? &*shortlist_ : nullptr};
  // A conflict that cannot be proved is rounding: the set is then taken to be just not empty.
  for (int attempt = 0; attempt < most_relaxations; ++attempt) {
    const LpSolution* conflict = generate_rows(solutions, solve, source, premises_->context);
    if (conflict == nullptr) return true;
    if (system_.proves_empty(*conflict, enclosure_)) return false;
    system_.relax_past(*conflict);
  }
  throw std::runtime_error("the problem is too ill-conditioned to tell whether its set is empty");
}

double ConvexRegion::support(VectorView direction) {
  if (is_empty()) return -infinity;
  const StandardArithmetic standard;
  if (++queries_ >=
      std::max(queries_before_facets, system_.constraints().size() / constraints_per_query))
    facets();
  const Vector objective = frame().to_frame(direction);
  std::vector<LpSolution> solutions;
  if (pending_.size() == 0) {
    solutions.push_back(facets_ && queries_ > queries_before_facets
                            ? corners_.maximize(system_.program(), objective)
                            : system_.program().maximize(objective));
  }
  if (solutions.empty() || solutions.front().status == LpStatus::infeasible) {
    // The hull found a point, so a late proof of emptiness concerns a set that is all rounding.
    if (!optimize({objective}, solutions)) return box_support(enclosure_, direction);
  }
  const double over_box = box_support(enclosure_, direction);
  const double bound = system_.bound(solutions.front(), direction, enclosure_);
  return bound == -infinity ? over_box : std::min(bound, over_box);
}

bool ConvexRegion::contains(VectorView point) {
  const StandardArithmetic standard;
  const std::vector<Constraint>& known = system_.constraints();
  if (!std::all_of(known.begin(), known.end(),
                   [&](const Constraint& each) { return satisfies(each, point); })) {
    return false;
  }
  return std::ranges::all_of(broken_pending_rows(point, 0), [&](std::size_t row) {
    const bool upper = premises_->strips.residual(row, point) < 0;
    return satisfies(premises_->constraint(row, upper, chords_), point);
  });
}

bool ConvexRegion::meets(const std::vector<Halfspace>& halfspaces) {
  if (is_empty()) return false;
  const StandardArithmetic standard;
  facets();
  ConstraintSystem joint = system_;
  for (const Halfspace& halfspace : halfspaces) {
    Vector spread;
    for (const double entry : halfspace.normal)
      spread.push_back(4 * unit_roundoff * std::abs(entry));
    joint.add(Constraint{halfspace.normal, halfspace.offset, std::move(spread)});
  }
  const LpSolution solution = joint.program().maximize(Vector(limits_.size(), 1), nullptr);
  return solution.status != LpStatus::infeasible || !joint.proves_empty(solution, enclosure_);
}

}  // namespace hullfit::solve
