#include "gain.hpp"

#include <hullfit/solve/arithmetic.hpp>

#include "../internal/ratio.hpp"
#include "closing_in.hpp"
#include "transfer.hpp"

namespace hullfit::analysis {

using namespace expression;

namespace {

constexpr double gain_tolerance = 2e-3;
/// In about nanoseconds.
constexpr double gain_effort = 2e7;
constexpr int most_secant_steps = 24;
/// As a share of an end's distance from the estimate.
constexpr double secant_tolerance = 1e-8;
/// The same for a set whose support takes a search, and is no sharper than this.
constexpr double searched_tolerance = 1e-2;
constexpr std::size_t most_coupled_outputs = 12;

class SteadyState final : public Quantities {
 public:
  SteadyState(const LinearSystem& system, Matrix curved_axes)
      : system_(system), curved_axes_(std::move(curved_axes)) {}

  std::size_t size() const override { return 1; }
  double work_at_point() const override { return 2000; }

  Box at(VectorView point) const override {
    const double gain = PointTransfer(system_, point).at(0).real();
    return {std::isfinite(gain) ? expression::point(gain) : empty_interval};
  }

  Vector narrow(Probe& probe, Box& bounds, Findings& findings) const override {
    center_on_feedback(system_, curved_axes_, probe);
    const TransferEnclosure enclosure = CellTransfer(system_, probe).at(0);
    if (const double radius = enclosure.radius; radius < infinity) {
      const double center = enclosure.center.real();
      const Probe::Extreme high = probe.maximize(enclosure.real);
      const Probe::Extreme low = probe.maximize(solve::scaled(enclosure.real, -1));
      if (probe.is_empty()) return {};
      bounds[0] = intersect(bounds[0], add(around(center, radius), {-low.bound, high.bound}));
      findings.note_reached(0, {center - low.bound + radius, center + high.bound - radius});
      findings.suggest(0, center - low.bound, low.spot, probe.cell());
      findings.suggest(0, center + high.bound, high.spot, probe.cell());
    }
    return curved_axes_.empty() ? enclosure.loosest : widest_axis(curved_axes_, probe);
  }

 private:
  const LinearSystem& system_;
  Matrix curved_axes_;
};

/// An affine function of the parameters, whose constant comes last.
using AffineRanges = Box;

std::optional<AffineRanges> affine_ranges(std::vector<Expression> terms, std::size_t n) {
  const std::optional<Ratio> ratio = as_ratio(sum_of_terms(std::move(terms)));
  if (!ratio || !ratio->denominator.coefficients.empty()) return std::nullopt;
  const Interval divisor = ratio->denominator.constant.range();
  AffineRanges ranges(n + 1, point(0));
  for (const auto& [j, coefficient] : ratio->numerator.coefficients)
    ranges[j] = divide(coefficient.range(), divisor);
  ranges[n] = divide(ratio->numerator.constant.range(), divisor);
  return ranges;
}

/// B(1)/A(1) where both are affine, from a dozen supports.
class AffineGain {
 public:
  AffineGain(AffineRanges numerator, AffineRanges denominator, const ModelSet& models)
      : numerator_(std::move(numerator)), denominator_(std::move(denominator)), models_(models) {}

  Interval range(double estimate) const {
    const Interval divisors{-upper_bound(0, -1), upper_bound(0, 1)};
    if (divisors.contains(0)) return {};
    const double sign = divisors.lower > 0 ? 1 : -1;
    const Interval sizes = multiply(point(sign), divisors);
    const double start = std::isfinite(estimate) ? estimate : 0;
    return {-greatest(-sign, sign, sizes, -start), greatest(sign, sign, sizes, start)};
  }

 private:
  /// Of b·B(1) + a·A(1) over the set.
  double upper_bound(double b, double a) const {
    const auto entry = [&](std::size_t j) {
      return add(multiply(point(b), numerator_[j]), multiply(point(a), denominator_[j]));
    };
    Vector direction(models_.bounds.size());
    double rest = entry(direction.size()).upper;
    for (std::size_t j = 0; j < direction.size(); ++j) {
      const Interval own = entry(j);
      if (!own.is_bounded()) return infinity;
      direction[j] = own.midpoint();
      const double error = radius_about(own, direction[j]);
      if (error > 0) rest = add_upward(rest, next_up(error * models_.bounds[j].magnitude()));
    }
    const double support =
        std::min(models_.set.support(direction), solve::box_support(models_.bounds, direction));
    return support < infinity && rest < infinity ? add_upward(rest, support) : infinity;
  }

  /// Of N/D, where N = b·B(1), and D = a·A(1) lies within `sizes`. For any t, N − t·D ≤ f(t) gives
  /// N/D ≤ t + f(t)/D. Secant steps find the zero of f, which is convex and falls.
  double greatest(double b, double a, Interval sizes, double t) const {
    double best = infinity;
    double slope = sizes.is_bounded() ? sizes.midpoint() : sizes.lower;
    const double start = t;
    const double tolerance = is_searched(models_.set) ? searched_tolerance : secant_tolerance;
    std::optional<Point2> last;
    for (int step = 0; step < most_secant_steps; ++step) {
      const double f = upper_bound(b, -a * t);
      if (f == infinity) break;
      const Interval found = add(point(t), divide(point(f), sizes));
      best = std::min(best, found.upper);
      if (found.width() <= tolerance * std::abs(found.upper - start)) break;
      if (last && last->x != t)
        slope = std::clamp((last->y - f) / (t - last->x), sizes.lower, sizes.upper);
      last = {t, f};
      t += f / slope;
    }
    return best;
  }

  AffineRanges numerator_;
  AffineRanges denominator_;
  const ModelSet& models_;
};

std::optional<AffineGain> affine_gain(const LinearSystem& system, const ModelSet& models) {
  if (system.size() > 1) return std::nullopt;
  std::vector<Expression> numerator;
  std::vector<Expression> denominator{make_number(1)};
  numerator.reserve(system.drives.size());
  for (const auto& term : system.drives) numerator.push_back(term.coefficient);
  for (const auto& term : system.feedback)
    denominator.push_back(make_operation(Operation::negate, {term.coefficient}));
  auto b = affine_ranges(std::move(numerator), models.bounds.size());
  auto a = affine_ranges(std::move(denominator), models.bounds.size());
  if (!a || !b) return std::nullopt;
  return AffineGain(std::move(*b), std::move(*a), models);
}

}  // namespace

Gain gain_of(const LinearSystem& system, const ModelSet& models, bool may_split,
             const Context& context) {
  if (system.drives.empty()) return {.range = {0, 0}};
  Gain gain{.estimate = PointTransfer(system, models.estimate).at(0).real()};
  if (const std::optional<AffineGain> affine = affine_gain(system, models)) {
    gain.range = affine->range(gain.estimate);
  } else if (system.size() <= most_coupled_outputs) {
    Cover cover(models, may_split, context);
    const SteadyState steady(system, curved_axes_of(system, models.bounds));
    gain.range = close_in(steady, cover, gain_tolerance, gain_effort).bounds.front();
  }
  return gain;
}

}  // namespace hullfit::analysis
