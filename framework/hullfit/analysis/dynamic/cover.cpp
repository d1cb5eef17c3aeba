#include "cover.hpp"

#include <hullfit/expression/interval.hpp>
#include <hullfit/sdk/cover.hpp>
#include <hullfit/sdk/feasible_cells.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/simplex_attempt.hpp>

#include "../internal/constrained_fit.hpp"

namespace hullfit::analysis {

using solve::Wide;

namespace {

constexpr std::size_t most_cuts = 250;
/// A set whose support takes a search is asked only about its first cell, for this many cuts.
constexpr std::size_t most_searched_cuts = 120;
/// An answer of the set becomes a cut if it takes this share off the cell's own bound.
constexpr double useful_share = 0.01;
/// After this many answers in a row that did not help, more and more questions are not put to the
/// set.
constexpr std::size_t most_idle_answers = 12;
constexpr std::size_t longest_pause = 64;
constexpr std::size_t most_anchor_axes = 8;
/// A corner is moved in by this share, to get it past the rounding of the sides.
constexpr double inward_share = 1e-7;
constexpr int inward_bisections = 5;
/// The support's gradient is taken in steps of this share of a direction, and then moved in.
constexpr double gradient_step = 1e-6;
constexpr double skew_steps = 100;
constexpr std::array gradient_inward_shares{1e-3, 2e-2};
constexpr std::size_t most_gradient_entries = 20;
/// What a call into the set is taken to cost.
constexpr double set_call_work = 5e3;
constexpr double searched_call_work = 1e5;
/// How far, in widths of the box, the rows of a flat cell give way to let a solution through.
constexpr double flat_relaxation = 1e-9;

bool reads_open(const Halfspace& side, const Box& box) {
  for (std::size_t j = 0; j < box.size(); ++j) {
    if (side.normal[j] != 0 && !box[j].is_bounded()) return true;
  }
  return !std::isfinite(side.offset);
}

/// An upper bound on value + sign·direction·point.
double shifted(double value, double sign, VectorView direction, VectorView point) {
  const solve::WideSum sum = solve::wide_dot(direction, point);
  if (std::isinf(value)) return value;
  return solve::round_up(value + sign * sum.value +
                         solve::wide_error(point.size()) * (sum.size + std::abs(value)));
}

std::optional<std::size_t> axis_of(VectorView direction) {
  const auto is_set = [](double entry) { return entry != 0; };
  const auto found = std::ranges::find_if(direction, is_set);
  if (std::ranges::count_if(direction, is_set) != 1 || *found != 1) return std::nullopt;
  return static_cast<std::size_t>(found - direction.begin());
}

}  // namespace

bool is_searched(const Set& set) {
  const auto* cells = static_cast<const FeasibleCells*>(set.extension(feasible_cells_extension));
  return cells != nullptr && !cells->has_sharp_support;
}

Cell Cell::of_point(VectorView point) {
  Cell cell{.center = {point.begin(), point.end()}};
  for (const double entry : point) cell.box.push_back({entry, entry});
  return cell;
}

std::array<Cell, 2> Cell::halves(const Vector& normal, double level) const {
  std::array<Cell, 2> parts{*this, *this};
  parts[0].cuts.push_back({normal, level});
  parts[1].cuts.push_back({solve::scaled(normal, -1), -level});
  parts[0].split = parts[1].split = normal;
  return parts;
}

Cover::Cover(const ModelSet& models, bool is_splittable, const Context& context,
             std::size_t most_pieces)
    : models_(models), context_(context), is_splittable_(is_splittable) {
  Cell whole{models.bounds, clamped(models.estimate, models.bounds)};
  if (!is_splittable) {
    cells_.push_back(std::move(whole));
    return;
  }
  take_cells(std::move(whole), most_pieces);
  find_anchor();
}

void Cover::take_cells(Cell whole, std::size_t most_pieces) {
  const auto add = [&](const Box& box, std::vector<Halfspace> sides) {
    if (is_empty(box)) return;
    if (std::erase_if(sides, [&](const Halfspace& side) { return reads_open(side, box); }) > 0)
      is_loose_ = true;
    cells_.push_back({box, clamped(whole.center, box),
                      std::make_shared<const std::vector<Halfspace>>(std::move(sides))});
  };
  const auto* pieces =
      static_cast<const std::vector<ConvexCell>*>(models_.set.extension(cover_extension));
  if (pieces != nullptr && !pieces->empty() && pieces->size() <= most_pieces) {
    is_loose_ = false;
    for (const ConvexCell& piece : *pieces) add(intersect(piece.box, whole.box), piece.halfspaces);
    if (!cells_.empty()) return;
  }
  Polyhedron polyhedron = models_.set.polyhedron();
  is_loose_ = !polyhedron.exact;
  add(whole.box, std::move(polyhedron.halfspaces));
}

void Cover::find_anchor() {
  Cell cell = cells_.front();
  const std::size_t n = cell.box.size();
  Matrix axes;
  for (std::size_t j = 0; j < n; j += (n + most_anchor_axes - 1) / most_anchor_axes) {
    if (cell.box[j].is_bounded()) axes.push_back(solve::unit_vector(n, j));
  }
  Probe(*this, cell).center_on(std::move(axes));
  Matrix candidates{cell.center};
  if (!models_.attained.empty()) {
    Vector& mean = candidates.emplace_back(n);
    for (const Vector& point : models_.attained)
      solve::add_scaled(mean, 1 / static_cast<double>(models_.attained.size()), point);
  }
  candidates.push_back(models_.estimate);
  const auto found = std::ranges::find_if(candidates, [&](const Vector& p) { return contains(p); });
  if (found != candidates.end()) anchor_ = *found;
}

bool Cover::contains(VectorView point) {
  add_work(is_searched(models_.set) ? searched_call_work : set_call_work);
  for (std::size_t j = 0; j < point.size(); ++j) {
    if (!std::isfinite(point[j]) || !models_.bounds[j].contains(point[j])) return false;
  }
  return models_.set.contains(point);
}

Vector Cover::farthest_point(VectorView direction) {
  const std::size_t n = direction.size();
  double extent = 0;
  for (std::size_t j = 0; j < n; ++j) {
    if (direction[j] != 0) extent += std::abs(direction[j]) * models_.bounds[j].width();
  }
  // Several corners may be farthest. Next to a skew direction, only one is.
  Vector skew(direction.begin(), direction.end());
  Vector steps(n);
  for (std::size_t j = 0; j < n; ++j) {
    const double width = models_.bounds[j].width();
    steps[j] = std::isnormal(width) ? gradient_step * extent / width : 0;
    skew[j] += skew_steps * steps[j] * std::sin(static_cast<double>(j + 1));
  }
  add_work(set_call_work * static_cast<double>(n + 1));
  const double support = models_.set.support(skew);
  Vector point = anchor_;
  for (std::size_t j = 0; j < n; ++j) {
    if (!(steps[j] > 0)) continue;
    const double entry = skew[j];
    skew[j] += steps[j];
    point[j] = (models_.set.support(skew) - support) / (skew[j] - entry);
    skew[j] = entry;
  }
  return point;
}

Vector Cover::member_near(const Spot& spot, const Cell& cell) {
  Vector point = spot.point;
  if (point.empty()) return {};
  if (Vector near = between(point, cell.center, inward_share); contains(near)) return near;
  if (anchor_.empty()) return {};
  if (Vector near = between(point, anchor_, inward_share); contains(near)) return near;
  if (!spot.direction.empty() && point.size() <= most_gradient_entries &&
      !is_searched(models_.set)) {
    const Vector farthest = farthest_point(spot.direction);
    for (const double share : gradient_inward_shares) {
      if (Vector near = between(farthest, anchor_, share); contains(near)) return near;
    }
  }
  Interval shares{0, 1};
  for (int step = 0; step < inward_bisections; ++step) {
    const double share = shares.midpoint();
    (contains(between(anchor_, point, share)) ? shares.lower : shares.upper) = share;
  }
  return shares.lower > 0 ? between(anchor_, point, shares.lower) : Vector();
}

void Cover::add_work(double amount) {
  work_ += amount;
  context_.check_cancelled();
}

double Cover::ask(VectorView direction) {
  if (!is_loose_) return infinity;
  // An even pause, since questions come in opposite pairs and both sides need their turn.
  const std::size_t pause = 2 * (idle_answers_ - std::min(idle_answers_, most_idle_answers));
  if (paused_ < std::min(pause, longest_pause)) {
    ++paused_;
    return infinity;
  }
  add_work(set_call_work);
  return models_.set.support(direction);
}

void Cover::rate_answer(bool has_helped) {
  paused_ = 0;
  idle_answers_ = has_helped || !is_splittable_ ? 0 : idle_answers_ + 1;
}

Probe::Probe(Cover& cover, Cell& cell) : cover_(cover), cell_(cell) { set_center(cell.center); }

void Probe::set_center(Vector center) {
  cell_.center = clamped(std::move(center), cell_.box);
  reach_.clear();
  for (std::size_t j = 0; j < cell_.box.size(); ++j) {
    const Interval side = cell_.box[j];
    reach_.push_back(side.is_bounded() ? expression::radius_about(side, cell_.center[j]) : 0);
  }
}

const Halfspace* Probe::row_at(std::size_t index) const {
  const std::size_t side_count = cell_.sides ? cell_.sides->size() : 0;
  if (index < side_count) return &(*cell_.sides)[index];
  return index - side_count < cell_.cuts.size() ? &cell_.cuts[index - side_count] : nullptr;
}

void Probe::add_row(const Halfspace& row) {
  Vector normal = row.normal;
  for (std::size_t j = 0; j < normal.size(); ++j) normal[j] *= scales_[j];
  program_->add_row(normal, shifted(row.offset, -1, row.normal, origin_));
}

void Probe::build_program() {
  const std::size_t n = cell_.box.size();
  program_.emplace(n);
  origin_ = cell_.center;
  scales_.clear();
  for (std::size_t j = 0; j < n; ++j) {
    const Interval side = cell_.box[j];
    scales_.push_back(side.is_bounded() ? side.width() : 0);
    const bool moves = scales_[j] > 0;
    program_->add_row(solve::unit_vector(n, j), moves ? (side.upper - origin_[j]) / scales_[j] : 1);
    program_->add_row(solve::unit_vector(n, j, -1),
                      moves ? (origin_[j] - side.lower) / scales_[j] : 1);
  }
  for (std::size_t index = 0; const Halfspace* row = row_at(index); ++index) {
    // One that the whole box meets says nothing.
    if (solve::box_support(cell_.box, row->normal) <= row->offset) continue;
    add_row(*row);
    sources_.push_back(index);
  }
  cover_.add_work(static_cast<double>(program_->row_count() * (150 + 10 * n)));
}

// For any multipliers λ ≥ 0, d·δ ≤ Σ λᵢ·slackᵢ + (d − Σ λᵢ·normalᵢ)·δ, and the box bounds the rest.
double Probe::proved_bound(const solve::LpSolution& solution, VectorView direction) const {
  const std::size_t n = direction.size();
  std::vector<solve::WideSum> rest(n);
  for (std::size_t j = 0; j < n; ++j) rest[j] = {direction[j], std::abs(direction[j])};
  solve::WideSum total;
  for (std::size_t i = 0; i < solution.rows.size(); ++i) {
    const Wide weight = solution.multipliers[i];
    if (solution.rows[i] < 2 * n || !(weight > 0)) continue;
    const Halfspace& row = *row_at(sources_[solution.rows[i] - 2 * n]);
    const solve::WideSum at_center = solve::wide_dot(row.normal, cell_.center);
    total.value += weight * (row.offset - at_center.value);
    total.size += weight * (std::abs(row.offset) + at_center.size);
    for (std::size_t j = 0; j < n; ++j) {
      rest[j].value -= weight * row.normal[j];
      rest[j].size += weight * std::abs(row.normal[j]);
    }
  }
  for (std::size_t j = 0; j < n; ++j) {
    if (rest[j].size == 0) continue;
    const Interval side = cell_.box[j];
    if (!side.is_bounded()) return infinity;
    const Wide end = rest[j].value > 0 ? side.upper : side.lower;
    total.value += rest[j].value * (end - cell_.center[j]);
    total.size += rest[j].size * reach_[j];
  }
  return solve::round_up(total.value +
                         solve::wide_error(2 * (n + solution.rows.size())) * total.size);
}

double Probe::box_bound(VectorView direction) const { return proved_bound({}, direction); }

Probe::Extreme Probe::solve_for(VectorView direction) {
  if (!program_) build_program();
  const std::size_t n = direction.size();
  Vector objective(n);
  for (std::size_t j = 0; j < n; ++j) objective[j] = direction[j] * scales_[j];
  if (!std::isfinite(solve::norm(objective))) return {};
  // An LP that stalls gives no bound, and the box's then serves.
  const auto attempt = [&] {
    constexpr std::size_t pivots_of_a_stall = 2'000;
    return solve::attempt_simplex(*program_, objective)
        .value_or(
            solve::LpSolution{.status = solve::LpStatus::unbounded, .pivots = pivots_of_a_stall});
  };
  solve::LpSolution solution = attempt();
  if (solution.status == solve::LpStatus::infeasible) {
    is_empty_ = proved_bound(solution, Vector(n)) < 0;
    if (is_empty_) return {-infinity};
    program_->relax(flat_relaxation);
    solution = attempt();
  }
  const std::size_t work_of_pivot = 100 + (program_->row_count() / 4 + n) * n;
  cover_.add_work(static_cast<double>(1000 + 10 * n * n + solution.pivots * work_of_pivot));
  if (solution.status != solve::LpStatus::optimal) return {};
  Vector point = origin_;
  for (std::size_t j = 0; j < n; ++j) point[j] += scales_[j] * solution.point[j];
  Extreme extreme{proved_bound(solution, direction), {clamped(std::move(point), cell_.box)}};
  if (cover_.is_loose_) extreme.spot.direction.assign(direction.begin(), direction.end());
  return extreme;
}

Probe::Extreme Probe::maximize(VectorView direction, double enough) {
  if (is_empty_) return {-infinity};
  const double over_box = box_bound(direction);
  if (over_box <= enough || over_box == 0 || over_box == infinity) return {over_box};
  Extreme extreme = cover_.is_splittable_ ? solve_for(direction) : Extreme();
  extreme.bound = std::min(extreme.bound, over_box);
  if (is_empty_ || extreme.bound <= enough) return extreme;

  if (is_searched(cover_.models_.set) &&
      (!cell_.split.empty() || cell_.cuts.size() >= most_searched_cuts)) {
    return extreme;
  }
  // Any other set is asked every question about its first cell, as for a band.
  if (cell_.split.empty() && !is_searched(cover_.models_.set)) cover_.idle_answers_ = 0;
  const double support = cover_.ask(direction);
  if (support == infinity) return extreme;
  const double of_set = shifted(support, -1, direction, cell_.center);
  const bool has_helped = of_set < extreme.bound - useful_share * std::abs(extreme.bound);
  cover_.rate_answer(has_helped);
  if (has_helped && program_ && std::isfinite(support) && cell_.cuts.size() < most_cuts) {
    sources_.push_back((cell_.sides ? cell_.sides->size() : 0) + cell_.cuts.size());
    add_row(cell_.cuts.emplace_back(Halfspace{{direction.begin(), direction.end()}, support}));
    extreme.spot = solve_for(direction).spot;
  }
  extreme.bound = std::min(extreme.bound, of_set);
  return extreme;
}

Interval Probe::range(VectorView direction) {
  const double upper = maximize(direction).bound;
  return {-maximize(solve::scaled(direction, -1)).bound, upper};
}

std::optional<double> Probe::middle_of(VectorView normal) {
  if (normal.empty() || !cover_.is_splittable_) return std::nullopt;
  const Interval along = range(normal);
  const solve::WideSum at_center = solve::wide_dot(normal, cell_.center);
  const double level = static_cast<double>(at_center.value) + along.midpoint();
  const bool has_room = along.width() > solve::double_error(64) * at_center.size;
  return has_room && std::isfinite(level) ? std::optional(level) : std::nullopt;
}

void Probe::center_on(Matrix directions) {
  if (!cover_.is_splittable_) return;
  if (!cell_.split.empty()) directions.push_back(cell_.split);
  struct Chord {
    const Vector* direction;
    Vector low;
    Vector high;
  };
  std::vector<Chord> chords;
  Box box = cell_.box;
  for (const Vector& direction : directions) {
    Extreme high = maximize(direction);
    Extreme low = maximize(solve::scaled(direction, -1));
    if (is_empty_) return;
    if (const auto j = axis_of(direction)) {
      const Interval found =
          expression::add(expression::point(cell_.center[*j]), {-low.bound, high.bound});
      if (!intersect(box[*j], found).is_empty()) box[*j] = intersect(box[*j], found);
    }
    if (!low.spot.point.empty() && !high.spot.point.empty())
      chords.push_back({&direction, std::move(low.spot.point), std::move(high.spot.point)});
  }
  // The mean of the chords' ends, then moved along each chord to where that is halved.
  Vector center = chords.empty() ? cell_.center : chords.front().low;
  double count = 0;
  for (const Chord& chord : chords) {
    center = between(center, chord.low, 1 / ++count);
    center = between(center, chord.high, 1 / ++count);
  }
  for (const auto& [direction, low, high] : chords) {
    const double start = solve::dot(*direction, low);
    const double length = solve::dot(*direction, high) - start;
    if (!(length > 0)) continue;
    const double step =
        0.5 - std::clamp((solve::dot(*direction, center) - start) / length, 0.0, 1.0);
    for (std::size_t j = 0; j < center.size(); ++j) center[j] += step * (high[j] - low[j]);
  }
  if (box != cell_.box) {
    cell_.box = std::move(box);
    program_.reset();
    sources_.clear();
  }
  set_center(std::move(center));
}

}  // namespace hullfit::analysis
