// Which rows of a convex region matter: screening, and the irredundant facets.
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/solve/free_directions.hpp>

#include "convex_region.hpp"

namespace hullfit::solve {
namespace {

/// Multiplications that finding the facets may take: a few seconds, and the same on any machine.
constexpr double facet_work_limit = 3e10;
/// Past the work limit, up to this many rows are kept without being judged.
constexpr std::size_t most_unjudged_rows = 10'000;

/// Of that work, the share for taking up rows; the rest goes to dropping redundant ones.
constexpr double absorbing_share = 0.7;
/// Copying the rows that pass a screen pays only up to these shares of all. A long record is out of
/// the cache, which makes copying dearer.
constexpr double most_copied_share = 0.4;
constexpr double most_copied_share_of_long_record = 0.08;
constexpr std::size_t long_record = 200'000;

/// The rows of R, the inverse of the matrix W whose columns are a full-rank frame's axes.
Matrix coordinate_normals(const Matrix& axes) {
  const std::size_t n = axes.size();
  Matrix rows(n, Vector(n));
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t j = k; j < n; ++j) {
      const Wide rest = wide_dot(rows[k], axes[j]).value;
      rows[k][j] = static_cast<double>(((j == k ? 1 : 0) - rest) / axes[j][j]);
    }
  }
  return rows;
}

}  // namespace

// With d = θ − c, x·d = (xW)(Rd) + x(I − WR)d. Proved bounds on Rd, a box in whitened coordinates,
// limit the first term; `pad` covers the second and every rounding of the kernel.
std::optional<Screen> ConvexRegion::make_screen(const Box& bounds) {
  const std::size_t n = bounds.size();
  if (frame().rank < n || !is_bounded(bounds) || hullfit::is_empty(bounds)) return std::nullopt;
  const Matrix& axes = frame().axes;
  const Matrix normals = coordinate_normals(axes);
  std::vector<LpSolution> solutions;
  if (!optimize(axis_directions(n), solutions)) return std::nullopt;

  Vector middle(n);
  for (std::size_t k = 0; k < n; ++k) {
    middle[k] = (solutions[2 * k].point[k] + solutions[2 * k + 1].point[k]) / 2;
  }
  Vector probe = frame().to_parameters(middle);
  const Wide error = 2 * double_error(2 * n + chords_.size());
  Vector radii(n);
  Vector scaled_axes;
  for (std::size_t k = 0; k < n; ++k) {
    const WideSum center = wide_dot(normals[k], probe);
    const Wide above = system_.bound(solutions[2 * k], normals[k], bounds) - center.value;
    const Wide below =
        system_.bound(solutions[2 * k + 1], scaled(normals[k], -1), bounds) + center.value;
    radii[k] = round_up(std::max({above, below, 0.0L}) * (1 + error) + wide_error(n) * center.size);
    for (const double entry : axes[k]) scaled_axes.push_back(entry * radii[k]);
  }
  if (!std::isfinite(norm(radii))) return std::nullopt;

  Vector pad(n);
  for (std::size_t j = 0; j < n; ++j) {
    Wide total = error * std::abs(probe[j]);
    for (std::size_t i = 0; i < n; ++i) {
      WideSum product;
      for (std::size_t k = 0; k < n; ++k) {
        product.value += static_cast<Wide>(axes[k][j]) * normals[k][i];
        product.size += std::abs(static_cast<Wide>(axes[k][j]) * normals[k][i]);
      }
      const Wide distance =
          Interval{bounds[i].lower - probe[i], bounds[i].upper - probe[i]}.magnitude();
      total +=
          (std::abs((i == j ? 1 : 0) - product.value) + wide_error(n) * product.size) * distance;
      total += error * std::abs(axes[i][j]) * radii[i];
    }
    pad[j] = round_up(2 * total);
  }
  // The least that the uncertain regressors add to a strip's width.
  for (const std::size_t j : premises_->uncertain) {
    const double least = straddles_zero(bounds[j])
                             ? 0
                             : std::min(std::abs(bounds[j].lower), std::abs(bounds[j].upper));
    probe.push_back(least * static_cast<double>(1 - error));
  }
  return Screen{std::move(probe), std::move(pad), static_cast<double>(error),
                std::move(scaled_axes)};
}

// A sample of S rows leaves about n²·N/S others in play, so S near n·√N keeps both small.
void ConvexRegion::start_from_sample(std::vector<LpSolution>& solutions) {
  const std::size_t n = limits_.size();
  const std::size_t rows = pending_.size();
  if (!pending_rows_.empty() || !chords_.empty() ||
      rows < std::max<std::size_t>(250 * n * n, 4096)) {
    return;
  }
  restrict_to(spread_sample(
      rows, static_cast<std::size_t>(1.5 * static_cast<double>(n) * std::sqrt(rows))));
  const Hull first = bound_axes(solutions);
  const Strips& all = premises_->strips;
  const Context& context = premises_->context;
  if (const std::optional<Screen> screen = make_screen(first.bounds)) {
    if (screen->share_reaching(all, context) <=
        (rows > long_record ? most_copied_share_of_long_record : most_copied_share)) {
      restrict_to(screen->reaching(all, context));
      return;
    }
    // Under a loose bound so many rows stay that copying them costs more than it saves. Settling
    // the likeliest of them first leaves the full scans little to find.
    const double share = static_cast<double>(pending_.size()) / static_cast<double>(rows);
    if (const auto likely = screen->narrowed(pending_, share, context)) {
      restrict_to(likely->reaching(all, context));
      bound_axes(solutions);
    }
  }
  pending_ = all;
  pending_rows_.clear();
}

double ConvexRegion::cost(const LpSolution& solution) const {
  const std::size_t n = limits_.size();
  return static_cast<double>((solution.pivots + 4) *
                             (n * (system_.program().row_count() + 4 * n) + 1000));
}

bool ConvexRegion::absorb_pending(double& work) {
  if (pending_.size() > 0) {
    const std::optional<Screen> screen = make_screen(enclosure_);
    if (screen && (pending_.size() <= 20'000 ||
                   screen->share_reaching(pending_, premises_->context) <= most_copied_share)) {
      std::vector<std::size_t> kept = screen->reaching(pending_, premises_->context);
      for (std::size_t& index : kept) index = pending_row(index);
      restrict_to(std::move(kept));
    }
  }
  // Rows near the middle of the set come first: they are the likely facets, and spare the others.
  Vector middle(limits_.size());
  for (const Vector& point : hull().points) {
    add_scaled(middle, 1.0 / static_cast<double>(hull().points.size()), point);
  }
  if (pending_.size() > 0) {
    const auto nearest =
        worst_rows(pending_, {probe_at(middle)}, 20 * limits_.size(), premises_->context);
    for (const RowExcess near : nearest.front()) {
      add_side(pending_row(near.row), pending_.residual(near.row, middle) < 0);
    }
  }
  const auto rows = static_cast<double>(pending_.size());
  const double work_at_start = work;
  std::size_t index = 0;
  for (; index < pending_.size() && work > 0; ++index) {
    if (index % 256 == 255) {
      const double done = static_cast<double>(index) / rows;
      premises_->context.progress("finding facets", done);
      if (work_at_start - work > 4 * done * work_at_start && rows > most_unjudged_rows)
        return false;
    }
    for (const bool upper : {true, false}) {
      const Constraint side = premises_->constraint(pending_row(index), upper, chords_);
      const Halfspace row = frame().to_frame(Halfspace{side.normal, side.offset});
      const LpSolution solution = system_.program().maximize(row.normal, nullptr, row.offset);
      work -= cost(solution);
      if (solution.status == LpStatus::infeasible || solution.value > row.offset) {
        add_side(pending_row(index), upper);
      }
    }
  }
  if (pending_.size() - index > most_unjudged_rows) return false;
  for (; index < pending_.size(); ++index) {
    for (const bool upper : {true, false}) add_side(pending_row(index), upper);
  }
  pending_ = {};
  pending_rows_.clear();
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
      work -= cost(solution);
      if (solution.status == LpStatus::cut_off ||
          (solution.status == LpStatus::optimal &&
           solution.value <= row.offset + 2 * system_.rounding_effect(solution))) {
        continue;
      }
      program.switch_row(i, true);
    }
    kept.push_back(i);
  }

  ConstraintSystem smaller(frame());
  std::vector<std::size_t> sources;
  for (const std::size_t i : kept) {
    smaller.add(system_.constraints()[i]);
    sources.push_back(sources_[i]);
  }
  system_ = std::move(smaller);
  sources_ = std::move(sources);
  present_ = {sources_.begin(), sources_.end()};
  return judged_all;
}

std::vector<std::size_t> ConvexRegion::working_rows() const {
  std::vector<std::size_t> rows;
  for (const std::size_t source : sources_) {
    if (source != not_a_row) rows.push_back(source / 2);
  }
  make_distinct(rows);
  return rows;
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

const Facets& ConvexRegion::facets() { return facets(1); }

const Facets& ConvexRegion::facets(double share) {
  if (facets_) return *facets_;
  if (is_empty()) return facets_.emplace(Facets{{{Vector(limits_.size()), -1}}, {}, true, true});
  const StandardArithmetic standard;
  Facets found;
  double work = share * facet_work_limit * absorbing_share;
  found.complete = absorb_pending(work);
  ConstraintSystem rows_alone(frame());
  for (const Constraint& each : system_.constraints()) {
    if (each.is_row && !is_bounded(enclosure_)) rows_alone.add(each);
  }
  const std::optional<Section> section =
      rows_alone.constraints().empty() ? std::nullopt : rows_alone.section();
  work = share * facet_work_limit * (1 - absorbing_share);
  found.irredundant = drop_redundant(work);

  for (const Constraint& each : system_.constraints()) {
    std::optional<Halfspace> side = halfspace_of(each, section);
    if (side) {
      found.halfspaces.push_back(std::move(*side));
    } else {
      found.rounded.push_back({{each.normal, each.offset}, each.spread});
    }
  }
  found.rows = working_rows();
  return facets_.emplace(std::move(found));
}

}  // namespace hullfit::solve
