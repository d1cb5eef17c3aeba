// Which pending rows can cut a convex region.
#include "convex_region.hpp"

namespace hullfit::solve {
namespace {

/// Copying the rows that pass a screen pays only up to this share of all, unless they are few.
constexpr double most_copied_share = 0.4;
constexpr std::size_t few_rows = 500'000;
/// However many the parameters, this many rows are worth a screen's LPs.
constexpr std::size_t rows_worth_screening = 10'000;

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

std::vector<std::size_t> ConvexRegion::screen_pending() {
  const std::size_t n = limits_.size();
  const Context& context = premises_->context;
  // A screen costs 2n LPs, and in many dimensions its corners reach nearly all of a short record.
  std::optional<Screen> screen;
  if (pending_.size() >= std::min(n * n, rows_worth_screening)) screen = make_screen(enclosure_);
  std::vector<std::size_t> sides;
  if (!screen || (pending_.size() > few_rows &&
                  screen->share_reaching(pending_, context) > most_copied_share)) {
    sides.reserve(2 * pending_.size());
    for (std::size_t index = 0; index < pending_.size(); ++index)
      sides.insert(sides.end(), {2 * pending_row(index), 2 * pending_row(index) + 1});
    return sides;
  }
  std::vector<std::size_t> kept = screen->reaching(pending_, context);
  for (std::size_t& index : kept) index = pending_row(index);
  restrict_to(std::move(kept));
  const std::vector<std::size_t> twice = screen->reaching_twice(pending_, context);
  const VectorView centre = VectorView(screen->probe).first(n);
  for (std::size_t index = 0; index < pending_.size(); ++index) {
    const bool upper_is_nearer = pending_.residual(index, centre) < 0;
    const bool both = std::ranges::binary_search(twice, index);
    if (both || upper_is_nearer) sides.push_back(2 * pending_row(index));
    if (both || !upper_is_nearer) sides.push_back(2 * pending_row(index) + 1);
  }
  return sides;
}

std::vector<std::size_t> ConvexRegion::sides_in_play() {
  if (!screened_sides_) screened_sides_ = screen_pending();
  std::erase_if(*screened_sides_, [&](std::size_t source) { return present_.contains(source); });
  return *screened_sides_;
}

std::vector<std::size_t> ConvexRegion::working_rows() const {
  std::vector<std::size_t> rows;
  for (const std::size_t source : sources_) {
    if (source != not_a_row) rows.push_back(source / 2);
  }
  make_distinct(rows);
  return rows;
}

}  // namespace hullfit::solve
