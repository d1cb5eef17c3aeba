// The frequency response of a set.
#include <hullfit/analysis/dynamics.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <numbers>

#include "closing_in.hpp"
#include "shadow.hpp"

namespace hullfit::analysis {
namespace {

constexpr double pi = std::numbers::pi;
constexpr double degrees_in_radian = 180 / pi;
/// Covers the rounding of a phase's move to another branch and into degrees.
constexpr double phase_rounding = 8 * unit_roundoff;
/// The phase is followed in steps that turn it by less than this, down to `most_halvings`.
constexpr double largest_turn = pi / 4;
constexpr int most_halvings = 12;
/// The band reaches at least down to the first of these, and no lower than the second.
constexpr Interval lowest_frequencies{1e-9, 1e-2};

/// How far the phase turns from one frequency to another.
double turn_between(const PointTransfer& transfer, double low, double high, int halvings) {
  const double turn = std::arg(transfer.at(high) * std::conj(transfer.at(low)));
  if (!std::isfinite(turn)) return 0;
  if (std::abs(turn) < largest_turn || halvings == 0) return turn;
  const double middle = (low + high) / 2;
  return turn_between(transfer, low, middle, halvings - 1) +
         turn_between(transfer, middle, high, halvings - 1);
}

double on_branch_of(double reference, double phase) {
  return phase + 2 * pi * std::round((reference - phase) / (2 * pi));
}

Vector unwrapped_phases(const LinearSystem& system, const PointTransfer& transfer,
                        const Vector& frequencies) {
  auto longest_lag = static_cast<double>(system.longest_feedback() + 1);
  for (const auto& drive : system.drives)
    longest_lag = std::max(longest_lag, static_cast<double>(std::abs(drive.lag)));
  Vector phases;
  double at = frequencies.front() / 1000;
  double phase = std::arg(transfer.at(at));
  for (const double frequency : frequencies) {
    // A whole turn of a delay must not pass unseen.
    while (at < frequency) {
      const double next = std::min(frequency, at + largest_turn / longest_lag);
      phase += turn_between(transfer, std::exchange(at, next), next, most_halvings);
    }
    const double own = std::arg(transfer.at(frequency));
    if (std::isfinite(own)) phase = std::isfinite(phase) ? on_branch_of(phase, own) : own;
    phases.push_back(std::isfinite(phase) ? phase : 0);
  }
  return phases;
}

/// The magnitude at each frequency, and then the phase at each, on the branch of `phases`.
class PolarParts final : public Quantities {
 public:
  PolarParts(const LinearSystem& system, const Vector& frequencies, const Vector& phases,
             const Box& bounds)
      : system_(system),
        frequencies_(frequencies),
        phases_(phases),
        count_(frequencies.size()),
        curved_axes_(curved_axes_of(system, bounds)) {}

  std::size_t size() const override { return 2 * count_; }

  double work_at_point() const override {
    return static_cast<double>(count_ *
                               (400 + 40 * (system_.feedback.size() + system_.drives.size())));
  }

  Box at(VectorView point) const override {
    const PointTransfer transfer(system_, point);
    Box values(size(), empty_interval);
    for (std::size_t i = 0; i < count_; ++i) {
      const Complex value = transfer.at(frequencies_[i]);
      if (!std::isfinite(std::abs(value))) continue;
      values[i] = expression::point(std::abs(value));
      values[count_ + i] = expression::point(on_branch_of(phases_[i], std::arg(value)));
    }
    return values;
  }

  Vector narrow(Probe& probe, Box& bounds, Findings& findings) const override {
    center_on_feedback(system_, curved_axes_, probe);
    CellTransfer transfer(system_, probe);
    const auto excess = [&](std::size_t i) {
      return std::max(findings.excess(i, bounds[i]),
                      findings.excess(count_ + i, bounds[count_ + i]));
    };
    Vector loosest;
    double greatest = 0;
    for (std::size_t i = 0; i < count_; ++i) {
      bounds[i].lower = std::max(bounds[i].lower, 0.0);
      if (bounds[i].is_bounded() && excess(i) <= 1) continue;
      const TransferEnclosure enclosure = transfer.at(frequencies_[i]);
      if (enclosure.radius < infinity) narrow_at(i, enclosure, probe, bounds, findings);
      if (probe.is_empty()) return {};
      if (enclosure.loosest.empty() || excess(i) <= 1 || enclosure.looseness <= greatest) continue;
      greatest = enclosure.looseness;
      loosest = enclosure.loosest;
    }
    return curved_axes_.empty() ? loosest : widest_axis(curved_axes_, probe);
  }

 private:
  void narrow_at(std::size_t i, const TransferEnclosure& enclosure, Probe& probe, Box& bounds,
                 Findings& findings) const {
    const Shadow shadow(enclosure, probe, envelope_tolerance / 4);
    if (probe.is_empty()) return;
    Shadow::Polar polar = shadow.bounds();
    // The enclosure's rounding also covers the true π, where the response is real.
    if (frequencies_[i] == pi && polar.phase.width() < pi)
      polar.phase = expression::point(pi * std::round(polar.phase.midpoint() / pi));
    bounds[i] = intersect(bounds[i], polar.magnitude);
    // Branches make two bounds on a phase hard to intersect, so the narrower one stays.
    if (Interval& phase = bounds[count_ + i]; polar.phase.width() < phase.width()) {
      const double middle = polar.phase.midpoint();
      const double turns = on_branch_of(phases_[i], middle) - middle;
      const double slack = phase_rounding * (std::abs(turns) + 2 * pi);
      phase = {polar.phase.lower + turns - slack, polar.phase.upper + turns + slack};
    }
    // A phase of zero has no size by which its rounding could be told from a width.
    if (bounds[count_ + i].width() < rounding_width)
      findings.note_reached(count_ + i, bounds[count_ + i]);
    for (const auto& [value, spot] : shadow.marks()) {
      const double size = std::abs(value);
      const double angle = on_branch_of(phases_[i], std::arg(value));
      findings.suggest(i, size, spot, probe.cell());
      findings.note_reached(i, {size + enclosure.radius, size - enclosure.radius});
      if (size > enclosure.radius) {
        const double spread = std::asin(enclosure.radius / size);
        findings.suggest(count_ + i, angle, spot, probe.cell());
        findings.note_reached(count_ + i, {angle + spread, angle - spread});
      }
    }
    // Once a magnitude near zero is attained, no split is likely to bound the phase.
    const Interval attained = findings.attained()[i];
    if (attained.lower < envelope_tolerance / 2 * attained.upper)
      findings.note_reached(count_ + i, Interval());
  }

  const LinearSystem& system_;
  const Vector& frequencies_;
  const Vector& phases_;
  std::size_t count_;
  Matrix curved_axes_;
};

Interval in_degrees(Interval phase) {
  if (phase.is_empty()) return phase;
  return expression::multiply(phase, {next_down(degrees_in_radian), next_up(degrees_in_radian)});
}

}  // namespace

BodeBand frequency_response(const model::Model& model, const ModelSet& models, std::size_t input,
                            std::size_t output, const Vector& frequencies, const Context& context,
                            double effort) {
  const StandardArithmetic standard;
  const LinearSystem system =
      LinearSystem::require(model, Recursion(model)).driven_by(input).behind(output);
  const std::size_t count = frequencies.size();
  if (system.drives.empty()) {
    const Envelope zero{Vector(count), Box(count, {0, 0}), Box(count, {0, 0})};
    return {zero, {zero.estimate, Box(count), zero.attained}};
  }
  const PointTransfer transfer(system, models.estimate);
  const Vector phases = unwrapped_phases(system, transfer, frequencies);
  const Envelope all =
      envelope_of(PolarParts(system, frequencies, phases, models.bounds), models, context, effort);
  BodeBand band;
  for (std::size_t i = 0; i < count; ++i) {
    band.magnitude.estimate.push_back(std::abs(transfer.at(frequencies[i])));
    band.magnitude.bounds.push_back(all.bounds[i]);
    band.magnitude.attained.push_back(all.attained[i]);
    const Interval phase = all.bounds[count + i];
    band.phase.estimate.push_back(phases[i] * degrees_in_radian);
    band.phase.bounds.push_back(phase.width() < 2 * pi ? in_degrees(phase) : Interval());
    band.phase.attained.push_back(phase.width() < rounding_width
                                      ? band.phase.bounds.back()
                                      : in_degrees(all.attained[count + i]));
  }
  return band;
}

Vector bode_frequencies(const model::Model& model, VectorView point, std::size_t count) {
  double lowest = lowest_frequencies.upper;
  for (const Complex pole : poles_at(model, point)) {
    const double corner = std::abs(std::log(pole));
    if (corner > 0) lowest = std::min(lowest, corner / 10);
  }
  lowest = std::max(std::pow(10, std::floor(std::log10(lowest))), lowest_frequencies.lower);
  Vector frequencies;
  for (std::size_t i = 0; i + 1 < count; ++i) {
    frequencies.push_back(
        lowest * std::pow(pi / lowest, static_cast<double>(i) / static_cast<double>(count - 1)));
  }
  frequencies.push_back(pi);
  return frequencies;
}

}  // namespace hullfit::analysis
