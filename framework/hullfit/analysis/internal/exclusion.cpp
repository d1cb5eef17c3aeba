#include "exclusion.hpp"

namespace hullfit::analysis {
namespace {

using expression::add;
using expression::add_upward;
using expression::Branches;
using expression::point;
using expression::radius_about;
using expression::subtract;
using model::Operation;

/// A model has no value where a part of it is larger.
constexpr Interval usable{-model::largest_value, model::largest_value};

Interval widened(Interval a, double radius) { return add(a, {-radius, radius}); }

VectorView unless_zero(const Vector& spreads) {
  return std::ranges::any_of(spreads, [](double spread) { return spread > 0; }) ? spreads
                                                                                : VectorView();
}

/// Holds the part of x where the straight line with these values at its ends is not negative.
Interval not_negative(Interval x, double first, double last) {
  if (first < 0 && last < 0) return empty_interval;
  if ((first >= 0 && last >= 0) || !std::isfinite(first - last)) return x;
  const Interval share = expression::divide(point(first), subtract(point(first), point(last)));
  const Interval root =
      add(point(x.lower), expression::multiply(share, subtract(point(x.upper), point(x.lower))));
  return intersect(x, first < 0 ? Interval{root.lower, infinity} : Interval{-infinity, root.upper});
}

/// About how much a regressor's slack adds to a margin, of which `allowance` covers its error.
double slack_through(const Line& regressor, Interval parameter, double allowance) {
  if (regressor.slack == 0) return 0;
  if (parameter.is_bounded()) return regressor.slack * parameter.magnitude();
  const double end = std::min(std::abs(parameter.lower), std::abs(parameter.upper));
  return regressor.slack * (end < infinity ? end : 0) +
         allowance * std::min(1.0, regressor.slack / regressor.radius());
}

}  // namespace

Exclusion::Exclusion(const OpenModel& model, const Set& set)
    : model_(model), directions_(set), own_noise_(set.estimated_noise()) {
  for (const OpenEquation& equation : model.equations) {
    if (own_noise_.empty()) {
      targets_.push_back(
          {combined(equation.net, -1, equation.high), combined(equation.net, -1, equation.low)});
      continue;
    }
    // Such a set takes only the middle of the stated bounds.
    const Curve centred = combined(equation.net, -0.5, combined(equation.low, 1, equation.high));
    const Curve noise{expression::make_number(own_noise_[targets_.size()])};
    targets_.push_back({combined(centred, -1, noise), combined(centred, 1, noise)});
  }
}

bool Exclusion::box_allows(const OpenSample& sample, Interval x) const {
  for (std::size_t i = 0; i < model_.equations.size(); ++i) {
    const OpenEquation& equation = model_.equations[i];
    Branches error = sample.values(equation.net, x);
    const Interval low = sample.values(equation.low, x).hull();
    const Interval high = sample.values(equation.high, x).hull();
    if (!error.meets(usable) || low.is_empty() || high.is_empty()) return false;
    for (const OpenTerm& term : equation.terms) {
      Branches regressor = sample.values(term.regressor, x);
      if (!regressor.meets(usable)) return false;
      if (term.bound) {
        const double bound = sample.values(*term.bound, x).hull().magnitude();
        regressor = apply(Operation::sum, regressor, Branches({-bound, bound}));
      }
      const Branches factor(expression::negate(set().bounds()[term.parameter]));
      error = apply(Operation::sum, error, apply(Operation::multiply, regressor, factor));
    }
    const Interval allowed =
        own_noise_.empty()
            ? Interval{low.lower, high.upper}
            : widened(expression::multiply(add(low, high), point(0.5)), own_noise_[i]);
    if (!error.meets(allowed)) return false;
  }
  return true;
}

std::optional<Exclusion::Lines> Exclusion::lines_of(std::size_t output, const OpenSample& sample,
                                                    Interval x) const {
  Lines lines{std::vector<Line>(set().dimension(), {.error = 0})};
  bool is_finite = true;
  const auto line_of = [&](const Curve& curve) {
    const Line line = sample.line(curve, x);
    is_finite = is_finite && line.error < infinity;
    lines.is_defined_throughout = lines.is_defined_throughout && line.is_defined_throughout;
    return line;
  };
  lines.least = line_of(targets_[output].least);
  lines.most = line_of(targets_[output].most);
  for (const OpenTerm& term : model_.equations[output].terms) {
    Line& regressor = lines.regressors[term.parameter] = line_of(term.regressor);
    if (!term.bound) continue;
    const Line bound = line_of(*term.bound);
    const Interval along = bound.at(subtract(x, point(x.midpoint())));
    regressor.spread = add_upward(regressor.spread, widened(along, bound.radius()).magnitude());
    regressor.slack += std::abs(bound.slope) * x.width() / 2 + bound.slack;
  }
  return is_finite ? std::optional(std::move(lines)) : std::nullopt;
}

ExactDirection Exclusion::exact_regressors(std::size_t output, const OpenSample& sample,
                                           Interval x) const {
  std::map<std::size_t, expression::Exact> known;
  return
      [&terms = model_.equations[output].terms, &sample, x, known](std::size_t parameter) mutable {
        const auto term = std::ranges::find(terms, parameter, &OpenTerm::parameter);
        if (term == terms.end()) return expression::Exact();
        if (!known.contains(parameter)) known.emplace(parameter, sample.exact(term->regressor, x));
        return known.at(parameter);
      };
}

std::array<Exclusion::Margin, 2> Exclusion::margins(std::size_t output, const Lines& lines,
                                                    const OpenSample& sample, Interval x) {
  const std::size_t n = set().dimension();
  const Interval middle = point(x.midpoint());
  const std::array offsets{subtract(point(x.lower), middle), point(0),
                           subtract(point(x.upper), middle)};
  Matrix directions(offsets.size(), Vector(n));
  Vector errors(n);
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t k = 0; k < offsets.size(); ++k) {
      const Interval entry = lines.regressors[j].at(offsets[k]);
      directions[k][j] = entry.midpoint();
      errors[j] = std::max(errors[j], radius_about(entry, directions[k][j]));
    }
    errors[j] = add_upward(errors[j], lines.regressors[j].error);
  }

  std::array<Margin, 2> found;
  const ExactDirection exact = exact_regressors(output, sample, x);
  Vector spreads(n);
  double allowance = 0;
  for (std::size_t k = 0; k < offsets.size(); ++k) {
    for (std::size_t j = 0; j < n; ++j) spreads[j] = lines.regressors[j].spread;
    const bool was_aligned = directions_.has_aligned();
    allowance = directions_.absorb(directions[k], errors, spreads, exact);
    // Only bounds that were reached the same way hold on the line between them too.
    if (k > 0 && directions_.has_aligned() != was_aligned) return {};
    const Interval reach = widened(set().range(directions[k], unless_zero(spreads)), allowance);
    found[0].at[k] =
        subtract(reach, widened(lines.least.at(offsets[k]), lines.least.radius())).upper;
    found[1].at[k] = subtract(widened(lines.most.at(offsets[k]), lines.most.radius()), reach).upper;
  }
  double slack = 0;
  for (std::size_t j = 0; j < n; ++j)
    slack += slack_through(lines.regressors[j], set().bounds()[j], allowance);
  // A curve may lie at the far side of its line.
  found[0].slack = 2 * (slack + lines.least.slack);
  found[1].slack = 2 * (slack + lines.most.slack);
  return found;
}

bool Exclusion::is_limitless(std::size_t output, std::size_t side, const OpenSample& sample,
                             double x) {
  const std::optional<Lines> lines = lines_of(output, sample, point(x));
  return lines && margins(output, *lines, sample, point(x))[side].at[1] == infinity;
}

std::optional<std::array<Cut, 2>> Exclusion::cut(const OpenSample& sample, Interval x) {
  const std::array halves{Interval{x.lower, x.midpoint()}, Interval{x.midpoint(), x.upper}};
  std::array cuts{Cut{halves[0], halves[0]}, Cut{halves[1], halves[1]}};
  for (std::size_t output = 0; output < targets_.size(); ++output) {
    const std::optional<Lines> lines = lines_of(output, sample, x);
    if (!lines) return std::nullopt;
    const std::array<Margin, 2> sides = margins(output, *lines, sample, x);
    for (std::size_t side = 0; side < sides.size(); ++side) {
      const auto& [at, slack] = sides[side];
      // A convex function lies below a chord between the chord's ends, and above it beyond them.
      std::array floor{std::min(at[0], 2 * at[1] - at[2]), at[1],
                       std::min(at[2], 2 * at[1] - at[0])};
      for (double& value : floor) value -= slack;
      for (std::size_t half = 0; half < halves.size(); ++half) {
        const Interval part = halves[half];
        Interval inner = empty_interval;
        if (std::isfinite(floor[half] + floor[half + 1])) {
          inner = not_negative(part, floor[half], floor[half + 1]);
        } else if (std::min(at[half], at[half + 1]) == infinity &&
                   is_limitless(output, side, sample, part.lower) &&
                   is_limitless(output, side, sample, part.upper)) {
          inner = part;
        }
        Cut& cut = cuts[half];
        cut.outer = intersect(cut.outer, not_negative(part, at[half], at[half + 1]));
        cut.inner = lines->is_defined_throughout ? intersect(intersect(cut.inner, inner), cut.outer)
                                                 : empty_interval;
      }
    }
  }
  return cuts;
}

bool Exclusion::jointly_allows(const OpenSample& sample, Interval x) {
  const std::size_t n = set().dimension();
  const std::size_t m = targets_.size();
  const Interval offset = subtract(x, point(x.midpoint()));
  Vector regressors(m * n);
  Vector spreads(m * n);
  Vector outputs(m);
  Vector noise(m);
  Vector errors(n);
  for (std::size_t i = 0; i < m; ++i) {
    const std::optional<Lines> lines = lines_of(i, sample, x);
    if (!lines) return true;
    for (std::size_t j = 0; j < n; ++j) {
      const Line& line = lines->regressors[j];
      regressors[i * n + j] = line.value;
      spreads[i * n + j] = line.spread;
      errors[j] = add_upward(radius_about(line.at(offset), line.value), line.error);
    }
    const double allowance =
        directions_.absorb(std::span(regressors).subspan(i * n, n), errors,
                           std::span(spreads).subspan(i * n, n), exact_regressors(i, sample, x));
    const Interval target = hull(widened(lines->least.at(offset), lines->least.radius()),
                                 widened(lines->most.at(offset), lines->most.radius()));
    outputs[i] = target.midpoint();
    noise[i] = add_upward(radius_about(target, outputs[i]), allowance);
  }
  return set().explains({regressors, outputs, noise, unless_zero(spreads)});
}

}  // namespace hullfit::analysis
