// Whether what an answer claims about the problem is true.
#include <fmt/format.h>

#include <hullfit/analysis/bands.hpp>
#include <hullfit/solve/arithmetic.hpp>

#include "clauses.hpp"
#include "feasibility.hpp"

namespace hullfit::contract {
namespace {

/// Where the exact hull is not known, an end is too wide if nothing fits in this share of the
/// interval next to it.
constexpr double end_share = 1e-3;
/// Few doubles meet an equality, so an attained point may lie this near to one that does.
constexpr double off_equality = 1e-10;
/// A new sample's error is this share of its bound, which leaves room for rounding.
constexpr double new_error_share = 0.999;

/// Whether a set that is off by rounding would still hold it.
bool is_well_inside(const Problem& problem, const Vector& point) {
  for (std::size_t j = 0; j < point.size(); ++j) {
    for (const double sign : {1.0, -1.0}) {
      Vector moved = point;
      moved[j] += sign * rounding_tolerance * (1 + std::abs(point[j]));
      if (!is_feasible(problem, moved)) return false;
    }
  }
  return true;
}

}  // namespace

Witnesses feasible_witnesses(const Case& test) {
  Witnesses feasible{test.reference().points, "fits all the data"};
  for (const ExactSet::Piece& piece : test.reference().known.pieces())
    feasible.points.insert(feasible.points.end(), piece.corners.begin(), piece.corners.end());
  return feasible;
}

void check_contains(const Set& set, const Case& test, bool is_certified) {
  for (const Vector& point : test.reference().points) {
    if (set.contains(point) || !(is_certified || is_well_inside(test.problem(), point))) continue;
    throw Fault(fmt::format("a set that contains {}, which fits all the data", show(point)),
                "contains() is false there");
  }
}

void check_rays(const Set& set, const Polyhedron& polyhedron, const Case& test) {
  for (const auto& piece : test.reference().known.pieces()) {
    for (const Vector& ray : piece.rays) {
      const auto check = [&](const Vector& normal, double offset, std::string_view whose) {
        if (offset == infinity ||
            solve::dot(normal, ray) <= agreement_tolerance * solve::norm(normal))
          return;
        throw Fault(fmt::format("no end along {}, since all of {} + t {} fits for t >= 0",
                                show(normal), show(piece.corners.front()), show(ray)),
                    fmt::format("its {} ends at {}", whose, offset));
      };
      for (const auto& [normal, offset] : solve::box_sides(set.bounds()))
        check(normal, offset, "interval");
      for (const Vector& direction : test.reference().directions)
        check(direction, set.support(direction), "support");
      for (const auto& [normal, offset] : polyhedron.halfspaces)
        check(normal, offset, "polyhedron");
    }
  }
}

void check_proved_bounds(const Box& bounds, const ExactSet& feasible, const Problem& problem) {
  for (std::size_t j = 0; j < bounds.size(); ++j) {
    const Interval exact = feasible.range(solve::unit_vector(bounds.size(), j));
    if (bounds[j].lower <= exact.lower && exact.upper <= bounds[j].upper) continue;
    throw Fault(fmt::format("an interval of {} that holds {}, which feasible values span",
                            problem.parameter_names()[j], show(exact)),
                fmt::format("{}, called certified", show(bounds[j])));
  }
}

void check_proved(const Set& set, const Polyhedron& polyhedron, const Case& test) {
  const Reference& reference = test.reference();
  check_proved_bounds(set.bounds(), reference.known, test.problem());
  const auto check = [&](const Vector& normal, double offset, std::string_view what) {
    const double exact = reference.known.support(normal);
    if (offset >= exact) return;
    throw Fault(fmt::format("{} of at least {} along {}, which feasible values reach", what, exact,
                            show(normal)),
                fmt::format("{}, called certified", offset));
  };
  for (const Vector& direction : reference.directions)
    check(direction, set.support(direction), "a support");
  // A chained result is certified on the strength of these.
  for (const auto& [normal, offset] : polyhedron.halfspaces)
    check(normal, offset, "a half-space's offset");
  check_contains(set, test, true);
}

void check_conflict(const Conflict& conflict, const Case& test) {
  if (const Matrix points = feasible_witnesses(test).points; !points.empty())
    throw Fault(fmt::format("a set, since {} fits all the data", show(points.front())),
                "a conflict");
  if (conflict.samples.empty() || !test.reference().is_whole) return;
  if (ExactSet::of(test.problem().select(conflict.samples))->is_empty()) return;
  throw Fault(
      "a conflict that names samples which cannot hold together, or none",
      fmt::format("the samples {}, counted from 0, which can", fmt::join(conflict.samples, ", ")));
}

void check_tight(const Set& set, const Case& test) {
  const Problem& problem = test.problem();
  const Reference& reference = test.reference();
  const Box bounds = intersect(set.bounds(), problem.prior());
  if (is_empty(bounds)) return;
  if (reference.known.is_empty() && (reference.is_whole || is_refuted(problem, bounds)))
    throw Fault("a conflict, or a set that is not called tight, since nothing fits", "a tight set");
  for (std::size_t j = 0; j < bounds.size(); ++j) {
    const std::string& name = problem.parameter_names()[j];
    const std::string got = fmt::format("{}, called tight", show(bounds[j]));
    if (reference.is_whole) {
      const Interval exact = reference.known.range(solve::unit_vector(bounds.size(), j));
      if (bounds[j].lower < exact.lower - agreement_tolerance * (1 + std::abs(exact.lower)) ||
          bounds[j].upper > exact.upper + agreement_tolerance * (1 + std::abs(exact.upper)))
        throw Fault(fmt::format("{} for {}, which is the exact hull", show(exact), name), got);
    } else if (bounds[j].is_bounded()) {
      const auto [lower, upper] = bounds[j];
      const double depth =
          end_share * bounds[j].width() + agreement_tolerance * (1 + bounds[j].magnitude());
      for (const Interval end : {Interval{lower, lower + depth}, Interval{upper - depth, upper}}) {
        Box slab = bounds;
        slab[j] = end;
        if (!is_refuted(problem, slab)) continue;
        throw Fault(fmt::format("a narrower interval, since no {} in {} fits", name, show(end)),
                    got);
      }
    }
  }
}

void check_listed_points(const Estimate& estimate, const Case& test) {
  for (const std::string_view key : {"attained", "feasible_points"}) {
    const Value* listed = estimate.extensions.is_map() ? estimate.extensions.find(key) : nullptr;
    const bool is_proved = key == "attained" && estimate.certified;
    if (!is_proved && test.reference().is_hard) continue;
    const bool has_equality =
        std::ranges::any_of(test.problem().constraints(), &Constraint::is_equality);
    const double tolerance = !is_proved ? agreement_tolerance : has_equality ? off_equality : 0;
    for (const Vector& point : listed != nullptr ? listed->matrix() : Matrix()) {
      if (point.size() == test.problem().parameter_count() &&
          std::ranges::all_of(point, [](double entry) { return std::isfinite(entry); }) &&
          !is_infeasible(test.problem(), point, tolerance))
        continue;
      throw Fault(fmt::format("only points that fit under '{}'", key),
                  fmt::format("{}, which does not", show(point)));
    }
  }
}

void check_explains_new_samples(const Set& set, const Case& test) {
  const Matrix& directions = test.reference().directions;
  const Matrix& points = test.reference().points;
  const std::size_t m = test.problem().output_count();
  const Vector bounds(m, 1);
  for (std::size_t k = 0; k < directions.size() && !points.empty(); k += 3) {
    const Vector point = std::ranges::max(
        points, {}, [&](const Vector& each) { return solve::dot(directions[k], each); });
    Vector regressors;
    Vector outputs;
    for (std::size_t i = 0; i < m; ++i) {
      const Vector& x = directions[(k + i) % directions.size()];
      regressors.insert(regressors.end(), x.begin(), x.end());
      outputs.push_back(solve::dot(x, point) + new_error_share);
    }
    if (set.explains({regressors, outputs, bounds})) continue;
    throw Fault(fmt::format("that it explains the outputs {} for the regressors {} with a bound of "
                            "1, as {} does",
                            show(outputs), show(regressors), show(point)),
                "explains() is false");
  }
}

void check_explains_rows(const Set& set, const Case& test) {
  const Problem& problem = test.problem();
  const model::Samples samples{problem, Column::constant(0, problem.row_count())};
  analysis::SampleReader reader(samples);
  std::size_t unexplained = 0;
  for (std::size_t k = 0; k < problem.sample_count(); ++k) {
    const Sample& sample = reader.at(k);
    std::string got = set.explains(sample) ? "" : "explains() is false";
    const std::vector<Interval> bands = set.predict(sample);
    for (std::size_t i = 0; i < bands.size(); ++i) {
      const double y = sample.outputs[i];
      const double room = agreement_tolerance * (1 + std::abs(y));
      if (y < bands[i].lower - room || y > bands[i].upper + room)
        got = fmt::format("the band {} for the output {}", show(bands[i]), y);
    }
    if (!got.empty() && ++unexplained > problem.outlier_count())
      throw Fault(fmt::format("a set that explains row {}", problem.data_row(k)), got);
  }
}

}  // namespace hullfit::contract
