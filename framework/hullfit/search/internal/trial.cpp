#include "trial.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>
#include <map>

namespace hullfit::search {
namespace {

using Kind = Residual::Kind;

/// A point this far within its bounds is worth the trouble of a proof.
constexpr double feasible_level = 1 - 1e-10;
/// A broken constraint counts this many times more than an error.
constexpr double breach_weight = 100;
constexpr std::size_t most_newton_steps = 12;
/// An equality counts as met within this many roundings of its terms.
constexpr double equality_roundings = 16;
/// Keeps the Newton step finite where equalities repeat each other.
constexpr double newton_damping = 1e-14;

double size_of(const Residual& row) {
  return std::isnan(row.value) ? infinity : std::abs(row.value);
}

double length_of(VectorView gradient, const Vector& scale) {
  double length = 0;
  for (std::size_t j = 0; j < scale.size(); ++j) length += std::abs(gradient[j]) * scale[j];
  return length;
}

bool is_met(const Trial& trial, std::size_t row) {
  double size = 0;
  for (std::size_t j = 0; j < trial.point.size(); ++j)
    size += std::abs(trial.gradient(row)[j] * trial.point[j]);
  return std::abs(trial.residuals.rows[row].value) <=
         equality_roundings * unit_roundoff * (size + length_of(trial.gradient(row), trial.scale));
}

void measure(Trial& trial) {
  const std::size_t n = trial.point.size();
  trial.level = trial.squares = 0;
  for (std::size_t i = 0; i < trial.residuals.rows.size(); ++i) {
    Residual& row = trial.residuals.rows[i];
    if (std::isnan(row.value)) {
      trial.level = trial.squares = infinity;
      return;
    }
    if (row.kind == Kind::within_one) {
      trial.level = std::max(trial.level, std::abs(row.value));
      trial.squares += row.value * row.value;
      continue;
    }
    if (row.kind == Kind::zero && is_met(trial, i)) row.value = 0;
    if (const double length = length_of(trial.gradient(i), trial.scale); length > 0) {
      row.value /= length;
      for (std::size_t j = 0; j < n; ++j) trial.residuals.gradients[i * n + j] /= length;
    }
    const double breach = row.kind == Kind::zero ? std::abs(row.value) : std::max(row.value, 0.0);
    trial.breach = std::max(trial.breach, breach);
    trial.squares += breach * breach;
  }
}

}  // namespace

bool Trial::seems_feasible() const { return level <= feasible_level && breach == 0; }
double Trial::merit() const { return level + breach_weight * breach; }

Trials::Trials(const Task& task) : task_(task) {
  for (const Cell& cell : task.cells)
    limits_ = limits_.empty() ? cell.box : hull(limits_, cell.box);
  for (Interval& side : limits_) {
    const auto inward = [](double end) { return end == 0 ? 0 : next_up(next_up(end)); };
    const Interval inner{inward(side.lower), -inward(-side.upper)};
    side = inner.is_empty() ? Interval{side.midpoint(), side.midpoint()} : inner;
  }
}

Residuals Trials::linearize(const Vector& point, Rows rows) {
  Residuals residuals;
  for (const auto& condition : task_.conditions) {
    if (rows == Rows::all) {
      condition->linearize_all(point, residuals);
    } else {
      condition->linearize(point, residuals);
    }
  }
  for (double& entry : residuals.gradients) {
    constexpr double steepest = 1e100;
    if (!(std::abs(entry) < steepest)) entry = 0;
  }
  work_ += 20 + residuals.gradients.size() / 2;
  return residuals;
}

void Trials::drop_outliers(Residuals& residuals, std::size_t n) const {
  std::map<std::size_t, double> sizes;
  for (const Residual& row : residuals.rows) {
    if (row.sample != no_sample) sizes[row.sample] = std::max(sizes[row.sample], size_of(row));
  }
  std::vector<std::pair<double, std::size_t>> ranked;
  ranked.reserve(sizes.size());
  for (const auto& [sample, size] : sizes) ranked.emplace_back(size, sample);
  std::ranges::sort(ranked, std::greater<>());
  for (std::size_t i = 0; i < std::min(task_.outliers, ranked.size()); ++i)
    sizes.erase(ranked[i].second);
  Residuals kept;
  for (std::size_t i = 0; i < residuals.rows.size(); ++i) {
    const Residual& row = residuals.rows[i];
    if (row.sample != no_sample && !sizes.contains(row.sample)) continue;
    kept.rows.push_back(row);
    const VectorView gradient = VectorView(residuals.gradients).subspan(i * n, n);
    kept.gradients.insert(kept.gradients.end(), gradient.begin(), gradient.end());
  }
  residuals = std::move(kept);
}

Vector Trials::scale_at(const Vector& point, const Residuals& residuals) const {
  const std::size_t n = point.size();
  Vector scale(n);
  for (std::size_t j = 0; j < n; ++j) {
    double steepest = 0;
    for (std::size_t i = 0; i < residuals.rows.size(); ++i) {
      if (residuals.rows[i].kind == Kind::within_one)
        steepest = std::max(steepest, std::abs(residuals.gradients[i * n + j]));
    }
    constexpr double flattest = 1e-100;
    scale[j] = std::min(limits_[j].width(), steepest > flattest ? 1 / steepest : infinity);
  }
  // What neither an error nor a limit measures must keep up with the rest of its constraints.
  Vector known = scale;
  std::ranges::replace(known, infinity, 0.0);
  for (std::size_t j = 0; j < n; ++j) {
    if (scale[j] < infinity) continue;
    scale[j] = 0;
    for (std::size_t i = 0; i < residuals.rows.size(); ++i) {
      const VectorView gradient = VectorView(residuals.gradients).subspan(i * n, n);
      if (gradient[j] != 0)
        scale[j] = std::max(scale[j], length_of(gradient, known) / std::abs(gradient[j]));
    }
    constexpr double largest = 1e100;
    if (!(scale[j] > 0 && scale[j] < largest)) scale[j] = std::max(std::abs(point[j]), 1.0);
  }
  return scale;
}

// The shortest step, in units of the scale, that meets the linearised equalities.
bool Trials::step_onto_equalities(Trial& trial) const {
  const std::size_t n = trial.point.size();
  Matrix normals;
  Vector values;
  bool are_met = true;
  for (std::size_t i = 0; i < trial.residuals.rows.size(); ++i) {
    if (trial.residuals.rows[i].kind != Kind::zero) continue;
    const double value = trial.residuals.rows[i].value;
    are_met = are_met && is_met(trial, i);
    Vector normal(n);
    for (std::size_t j = 0; j < n; ++j) {
      const double entry = trial.gradient(i)[j] * trial.scale[j];
      const bool is_held =
          trial.point[j] == (entry * value > 0 ? limits_[j].lower : limits_[j].upper);
      normal[j] = is_held ? 0 : entry;
    }
    const double length = solve::norm(normal);
    if (length == 0) continue;
    normals.push_back(solve::scaled(normal, 1 / length));
    values.push_back(value / length);
  }
  const std::size_t count = normals.size();
  if (are_met || count == 0) return false;
  Vector gram(count * count);
  for (std::size_t i = 0; i < gram.size(); ++i)
    gram[i] = solve::dot(normals[i / count], normals[i % count]) +
              (i / count == i % count ? newton_damping : 0);
  if (solve::invert(gram, count) == 0) return false;
  Vector step(n);
  for (std::size_t i = 0; i < count; ++i)
    solve::add_scaled(step, -solve::dot(VectorView(gram).subspan(i * count, count), values),
                      normals[i]);
  if (!std::isfinite(solve::norm(step))) return false;
  for (std::size_t j = 0; j < n; ++j) trial.point[j] += step[j] * trial.scale[j];
  return true;
}

Trial Trials::at(Vector point, Rows rows) {
  Trial trial{.point = std::move(point)};
  for (std::size_t step = 0;; ++step) {
    for (std::size_t j = 0; j < limits_.size(); ++j)
      trial.point[j] = std::clamp(trial.point[j], limits_[j].lower, limits_[j].upper);
    if (!std::isfinite(solve::norm(trial.point))) return trial;
    trial.residuals = linearize(trial.point, rows);
    if (task_.outliers > 0) {
      work_ += 15 * trial.residuals.rows.size();
      drop_outliers(trial.residuals, limits_.size());
    }
    trial.scale = scale_at(trial.point, trial.residuals);
    if (step == most_newton_steps || !step_onto_equalities(trial)) break;
  }
  measure(trial);
  return trial;
}

std::size_t Trials::worst_of(const SampleList& samples, const Vector& point) {
  std::pair<double, std::size_t> worst{0, samples.front()};
  for (const Residual& row : linearize(point).rows) {
    if (std::ranges::binary_search(samples, row.sample))
      worst = std::max(worst, {size_of(row), row.sample});
  }
  return worst.second;
}

}  // namespace hullfit::search
