// The argument principle, for a whole cell at once. If on each of some arcs that make up a half
// circle P stays within an open half-plane, for every θ, then no root lies on the circle, and the
// half-planes alone tell how often P winds about zero: once for each root outside.
#include "sweep.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <numbers>

#include "../internal/ratio.hpp"

namespace hullfit::analysis {
namespace {

using Complex = std::complex<double>;

constexpr double pi = std::numbers::pi;
constexpr std::size_t most_arcs = 40'000;
constexpr std::size_t most_supports = 400;
constexpr double shortest_arc = 1e-13;
/// An arc on which the centre's P turns from the half-plane's normal by less than the angle of this
/// cosine gains little from being halved.
constexpr double steady_cosine = 0.95;
/// Other circles to try, as shares of the way from the unit circle to the centre's farthest pole.
constexpr std::array outer_circles{0.5, 0.1, 0.9};

/// P(z) = 1 + Σ pₗ·z^−lag over a cell.
class Sweep {
 public:
  Sweep(const Characteristic& characteristic, Probe& probe) : probe_(probe) {
    for (const auto& [lag, coefficient] : characteristic)
      terms_.push_back({static_cast<double>(lag), Form::of(coefficient, probe)});
  }

  /// Σ|pₗ| < 1 leaves no root on or outside the circle.
  bool is_small() const {
    double sum = 0;
    for (const Term& term : terms_) sum += term.form.size();
    return size_bound(sum, 2 * terms_.size()) < 1;
  }

  /// P is 1 far out on the real axis, so if it is at most 0 at 1 or −1, a root lies between.
  bool has_real_root_outside(double z) {
    Combination value(probe_.reach().size());
    value.add(1, Form::constant(1));
    for (const Term& term : terms_) value.add(std::pow(z, term.lag), term.form);
    const double enough = -next_up(value.value() + value.radius());
    return value.value() <= 0 && std::isfinite(enough) &&
           probe_.maximize(value.direction(), enough).bound <= enough;
  }

  /// Whether some root lies outside the circle of this radius; nothing if one may lie on it.
  std::optional<bool> winds(double radius, CellVerdict& verdict) {
    double curvature = 0;
    for (Term& term : terms_) {
      term.scale = std::pow(radius, -term.lag);
      curvature += term.lag * term.lag * size_product(term.scale, term.form.size());
    }
    curvature = size_bound(curvature, 4 * terms_.size());
    if (curvature == infinity) return std::nullopt;
    supports_ = 0;
    std::optional<double> first;
    double last = 0;
    // The next arc is last, and the end lies just past π.
    std::vector<Interval> arcs{{0, next_up(pi)}};
    for (std::size_t count = 0; !arcs.empty(); ++count) {
      const Interval arc = arcs.back();
      arcs.pop_back();
      const double angle = std::arg(at_center(arc.midpoint()));
      // A function falls below the chord of its ends by at most curvature·length²/8.
      const double margin = size_bound(curvature * arc.width() * arc.width() / 8, 4);
      const Outcome outcome = try_arc(arc, angle, margin, verdict);
      if (outcome == Outcome::proved) {
        last = first ? last + std::remainder(angle - last, 2 * pi) : angle;
        first = first.value_or(angle);
        continue;
      }
      if (outcome == Outcome::failed || arc.width() < shortest_arc || count > most_arcs ||
          supports_ > most_supports) {
        blame(arc.midpoint(), angle, verdict);
        return std::nullopt;
      }
      arcs.push_back({arc.midpoint(), arc.upper});
      arcs.push_back({arc.lower, arc.midpoint()});
    }
    // At both ends P is real, so its argument is the multiple of π within the half-plane.
    return std::round(last / pi) != std::round(*first / pi);
  }

 private:
  struct Term {
    double lag = 0;
    Form form;
    /// radius^−lag
    double scale = 1;
  };

  enum class Outcome : std::uint8_t { proved, too_long, failed };

  Complex at_center(double frequency) {
    probe_.cover().add_work(static_cast<double>(50 * terms_.size()));
    Complex value = 1;
    for (const Term& term : terms_)
      value += term.form.value * std::polar(term.scale, -term.lag * frequency);
    return value;
  }

  /// −Re(e^−i·angle·P(radius·e^i·frequency))
  Combination against(double frequency, double angle) const {
    Combination sum(probe_.reach().size());
    sum.add(-std::cos(angle), Form::constant(1), 2 * unit_roundoff);
    for (const Term& term : terms_) {
      const double error = (3 * term.lag * frequency + 16) * unit_roundoff * term.scale;
      sum.add(-term.scale * std::cos(term.lag * frequency + angle), term.form,
              error + expression::least_exact_product);
    }
    return sum;
  }

  Outcome try_arc(Interval arc, double angle, double margin, CellVerdict& verdict) {
    bool is_steady = true;
    for (const double end : {arc.lower, arc.upper}) {
      const Complex value = at_center(end);
      const double depth = (value * std::polar(1.0, -angle)).real();
      if (!(depth > 2 * margin)) return Outcome::too_long;
      is_steady = is_steady && depth > steady_cosine * std::abs(value);
    }
    for (const double end : {arc.lower, arc.upper}) {
      const Combination sum = against(end, angle);
      const double fixed = expression::add_upward(sum.value(), sum.radius());
      const double enough = next_down(-expression::add_upward(fixed, margin));
      if (!std::isfinite(enough)) return Outcome::failed;
      if (probe_.box_bound(sum.direction()) <= enough) continue;
      ++supports_;
      Probe::Extreme extreme = probe_.maximize(sum.direction(), enough);
      if (extreme.bound <= enough) continue;
      if (!is_steady || fixed + extreme.bound < 0) return Outcome::too_long;
      verdict.suspects.push_back(std::move(extreme.spot));
      return Outcome::failed;
    }
    return Outcome::proved;
  }

  void blame(double frequency, double angle, CellVerdict& verdict) {
    if (!probe_.cover().is_splittable() || !verdict.loosest.empty()) return;
    double widest = 0;
    for (const double turn : {0.0, pi / 2}) {
      const Combination sum = against(frequency, angle + turn);
      const double width = probe_.range(sum.direction()).width();
      if (!(width > widest)) continue;
      widest = width;
      verdict.loosest = sum.direction();
    }
  }

  Probe& probe_;
  std::vector<Term> terms_;
  std::size_t supports_ = 0;
};

/// Whether P(z) is exactly zero whatever the parameters are, as at z = 1 for an integrator.
bool always_has_root(const Characteristic& characteristic, int z) {
  std::vector<Expression> terms{expression::make_number(1)};
  for (const auto& [lag, coefficient] : characteristic) {
    terms.push_back(z < 0 && lag % 2 == 1
                        ? expression::make_operation(expression::Operation::negate, {coefficient})
                        : coefficient);
  }
  const std::optional<Ratio> ratio = as_ratio(sum_of_terms(std::move(terms)));
  return ratio && ratio->numerator.coefficients.empty() && ratio->numerator.constant.is_zero();
}

CellVerdict judge_factor(const Characteristic& characteristic, Probe& probe) {
  Sweep sweep(characteristic, probe);
  if (sweep.is_small()) return {Stability::stable};
  if (sweep.has_real_root_outside(1) || sweep.has_real_root_outside(-1))
    return {Stability::unstable};
  CellVerdict verdict;
  if (const std::optional<bool> winds = sweep.winds(1, verdict))
    return {*winds ? Stability::unstable : Stability::stable};
  if (always_has_root(characteristic, 1) || always_has_root(characteristic, -1))
    return {Stability::unstable};
  // One root may cross the unit circle while another stays outside.
  double farthest = 0;
  for (const Complex pole : poles_of(characteristic, probe.cell().center))
    farthest = std::max(farthest, std::abs(pole));
  for (const double share : outer_circles) {
    if (farthest > 1 && sweep.winds(1 + share * (farthest - 1), verdict) == true)
      return {Stability::unstable};
  }
  return verdict;
}

}  // namespace

CellVerdict judge_cell(const std::vector<Characteristic>& factors, Probe& probe) {
  CellVerdict all{Stability::stable};
  for (const Characteristic& factor : factors) {
    CellVerdict own = judge_factor(factor, probe);
    if (own.stability == Stability::unstable) return own;
    if (all.stability == Stability::stable) all = std::move(own);
  }
  return all;
}

}  // namespace hullfit::analysis
