#include "edge_walk.hpp"

#include <array>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>
#include <optional>

#include "kernels.hpp"

namespace hullfit::solve {
namespace {

// Rows, directions and objectives have unit length, and slacks are in usual offsets.

/// A smaller rate of approach may be the rounding of floats, and would make a poor pivot.
constexpr float least_rate = 1e-5F;
/// Each row moves out by up to twice this much, which breaks ties that could stall a walk.
constexpr double perturbation = 1e-6;
constexpr float least_slack = 1e-9F;
/// The slack of a row in the basis, or of one that only pads a panel: no walk meets it.
constexpr float out_of_reach = 1e30F;
/// An edge along which the objective rises less than this is level.
constexpr double least_slope = 1e-13;

constexpr std::size_t most_pivots(std::size_t n) { return 20 * n; }
/// Objectives for one task. Each of its walks then visits several, and they end about together.
constexpr std::size_t task_objectives = 5 * walks_together;

constexpr std::size_t padded(std::size_t size, std::size_t multiple) {
  return (size + multiple - 1) / multiple * multiple;
}

/// The program's rows, scaled to unit length.
struct Rows {
  explicit Rows(const LinearProgram& program)
      : n(program.variable_count()),
        stride(padded(n, panel_rows)),
        count(padded(program.row_count(), walk_panel_rows)),
        unit(program.usual_offset()),
        normals(count * stride),
        offsets(count, infinity),
        panels(count * n) {
    for (std::size_t i = 0; i < program.row_count(); ++i) {
      const Halfspace row = program.row(i);
      const double length = norm(row.normal);
      if (length == 0) continue;
      offsets[i] = row.offset / length;
      const std::size_t within = i % walk_panel_rows;
      for (std::size_t j = 0; j < n; ++j) {
        normals[i * stride + j] = row.normal[j] / length;
        panels[(i - within) * n + j * walk_panel_rows + within] =
            static_cast<float>(normals[i * stride + j]);
      }
    }
  }

  VectorView normal(std::size_t row) const { return VectorView(normals).subspan(row * stride, n); }

  std::size_t n;
  std::size_t stride;
  std::size_t count;
  double unit;
  Vector normals;
  Vector offsets;
  std::vector<float> panels;
};

/// The primal simplex method with steepest edges, but for the rates at which rows approach.
class Walk {
 public:
  /// Nothing unless the solution's basis is n independent rows.
  static std::optional<Walk> from(const Rows& rows, const LpSolution& start) {
    const std::size_t n = rows.n;
    if (start.basis.size() != n || std::ranges::min(start.basis) < 0) return std::nullopt;
    Vector inverse;
    for (const std::ptrdiff_t row : start.basis) {
      const VectorView normal = rows.normal(static_cast<std::size_t>(row));
      inverse.insert(inverse.end(), normal.begin(), normal.end());
    }
    if (invert(inverse, n) == 0 || !std::isfinite(norm(inverse))) return std::nullopt;
    return Walk(rows, start, inverse);
  }

  const Vector& corner() const { return corner_; }
  const Basis& basis() const { return basis_; }

  void aim_at(VectorView objective) {
    for (std::size_t k = 0; k < rows_->n; ++k) multipliers_[k] = dot(objective, edge(k));
    pivots_ = 0;
  }

  /// Picks the steepest edge, and writes its direction to every `walks_together`th place. False if
  /// no edge rises, so that the corner is optimal.
  bool choose_edge(float* direction) {
    double steepest = least_slope * least_slope;
    leaving_ = rows_->n;
    for (std::size_t k = 0; k < rows_->n; ++k) {
      const double square = multipliers_[k] * multipliers_[k];
      if (!(multipliers_[k] < 0 && square > steepest * squares_[k])) continue;
      steepest = square / squares_[k];
      leaving_ = k;
    }
    if (leaving_ == rows_->n) return false;
    const double factor = -1 / std::sqrt(squares_[leaving_]);
    for (std::size_t j = 0; j < rows_->n; ++j)
      direction[j * walks_together] = static_cast<float>(factor * edge(leaving_)[j]);
    return true;
  }

  /// Follows the chosen edge to the first row in its way. False if the walk is lost.
  bool step(const float* rates) {
    const std::size_t entering =
        kernels().first_met(rates, slacks_.data(), rows_->count, least_rate);
    if (entering == rows_->count || slacks_[entering] > out_of_reach / 2 ||
        ++pivots_ > most_pivots(rows_->n)) {
      return false;
    }
    const std::span<double> turning = edge(leaving_);
    const double length = std::sqrt(squares_[leaving_]);
    const double pivot = dot(rows_->normal(entering), turning);
    if (!(-pivot > least_rate / 2 * length)) return false;

    const float distance = slacks_[entering] / rates[entering];
    kernels().advance(rates, slacks_.data(), rows_->count, distance, least_slack);
    add_scaled(corner_, -distance * rows_->unit / length, turning);
    slacks_[static_cast<std::size_t>(basis_[leaving_])] =
        std::max(static_cast<float>(distance / length), least_slack);
    slacks_[entering] = out_of_reach;
    basis_[leaving_] = static_cast<std::ptrdiff_t>(entering);

    for (double& entry : turning) entry /= pivot;
    kernels().turn_edges(edges_.data(), rows_->n, rows_->stride, rows_->normal(entering).data(),
                         leaving_, factors_.data(), squares_.data());
    multipliers_[leaving_] /= pivot;
    add_scaled(multipliers_, -multipliers_[leaving_], factors_);
    return true;
  }

 private:
  Walk(const Rows& rows, const LpSolution& start, const Vector& inverse)
      : rows_(&rows),
        basis_(start.basis),
        corner_(start.point),
        edges_(rows.n * rows.stride),
        squares_(rows.n),
        multipliers_(rows.n),
        factors_(rows.n),
        slacks_(rows.count) {
    for (std::size_t i = 0; i < rows.count; ++i) {
      const double slack = (rows.offsets[i] - dot(rows.normal(i), corner_)) / rows.unit;
      const double uneven = 1 + static_cast<double>(i * 2654435761U % 1021) / 1021;
      slacks_[i] =
          static_cast<float>(std::clamp<double>(slack, 0, out_of_reach) + uneven * perturbation);
    }
    for (std::size_t k = 0; k < rows.n; ++k) {
      for (std::size_t j = 0; j < rows.n; ++j) edge(k)[j] = inverse[j * rows.n + k];
      squares_[k] = dot(edge(k), edge(k));
      slacks_[static_cast<std::size_t>(basis_[k])] = out_of_reach;
    }
  }

  /// It has the product 1 with row k of the basis, and 0 with the others.
  std::span<double> edge(std::size_t k) {
    return std::span(edges_).subspan(k * rows_->stride, rows_->n);
  }

  const Rows* rows_;
  Basis basis_;
  Vector corner_;
  Vector edges_;
  Vector squares_;
  Vector multipliers_;
  Vector factors_;
  std::vector<float> slacks_;
  std::size_t leaving_ = 0;
  std::size_t pivots_ = 0;
};

/// Walks that go in step, and share out some objectives.
class Party {
 public:
  Party(const Rows& rows, const Walk& start, VectorView middle, std::span<const Vector> objectives,
        std::span<Basis> bases)
      : rows_(rows), start_(start), middle_(middle), bases_(bases), walks_(walks_together, start) {
    for (const Vector& objective : objectives) {
      const double length = norm(objective);
      if (length > 0) waiting_.push_back(objectives_.size());
      objectives_.push_back(scaled(objective, length > 0 ? 1 / length : 0));
    }
  }

  void run(const Context& context) {
    std::vector<float> directions(rows_.n * walks_together);
    std::vector<float> rates(rows_.count * walks_together);
    while (true) {
      context.check_cancelled();
      bool any_goes_on = false;
      for (std::size_t w = 0; w < walks_together; ++w)
        any_goes_on = goes_on(w, &directions[w]) || any_goes_on;
      if (!any_goes_on) return;
      kernels().approach_rates(rows_.panels.data(), rows_.count, rows_.n, directions.data(),
                               rates.data());
      for (std::size_t w = 0; w < walks_together; ++w) {
        if (!goals_[w] || walks_[w].step(&rates[w * rows_.count])) continue;
        goals_[w].reset();
        walks_[w] = start_;
      }
    }
  }

 private:
  /// Gives a walk its next edge, towards a new goal if it has reached one. False if none is left.
  bool goes_on(std::size_t w, float* direction) {
    Walk& walk = walks_[w];
    std::optional<std::size_t>& goal = goals_[w];
    while (!goal || !walk.choose_edge(direction)) {
      if (goal) bases_[*goal] = walk.basis();
      goal = take_nearest(walk.corner());
      if (!goal) return false;
      walk.aim_at(objectives_[*goal]);
    }
    return true;
  }

  std::optional<std::size_t> take_nearest(Vector corner) {
    if (waiting_.empty()) return std::nullopt;
    add_scaled(corner, -1, middle_);
    const std::size_t nearest =
        std::ranges::max(waiting_, {}, [&](std::size_t i) { return dot(objectives_[i], corner); });
    std::erase(waiting_, nearest);
    return nearest;
  }

  const Rows& rows_;
  const Walk& start_;
  VectorView middle_;
  std::span<Basis> bases_;
  Matrix objectives_;
  std::vector<std::size_t> waiting_;
  std::vector<Walk> walks_;
  std::array<std::optional<std::size_t>, walks_together> goals_;
};

}  // namespace

std::vector<Basis> walk_to_optima(const LinearProgram& program, const LpSolution& start,
                                  VectorView middle, const Matrix& objectives,
                                  const Context& context) {
  std::vector<Basis> bases(objectives.size());
  const Rows rows(program);
  const std::optional<Walk> first = Walk::from(rows, start);
  if (!first) return bases;
  const std::size_t tasks = (objectives.size() + task_objectives - 1) / task_objectives;
  context.parallel_for(tasks, [&](std::size_t task) {
    const std::size_t begin = task * objectives.size() / tasks;
    const std::size_t count = (task + 1) * objectives.size() / tasks - begin;
    Party(rows, *first, middle, std::span(objectives).subspan(begin, count),
          std::span(bases).subspan(begin, count))
        .run(context);
  });
  return bases;
}

}  // namespace hullfit::solve
