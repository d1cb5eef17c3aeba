// Random models with a planted truth, against sampling in extended precision.
#include <cstdlib>
#include <hullfit/search/search.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <support/checks.hpp>

#include "curves.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

constexpr std::size_t budget = 400'000;
constexpr std::size_t input_grid = 8;

struct Planted {
  std::vector<Curve> curves;
  std::optional<Curve> constraint;
  Vector truth;
  Box prior;
  Vector x;
  Vector y;
  double bound = 0;
  double accuracy = 0;
  std::size_t outliers = 0;

  /// With inputs from a grid over their accuracy, so that true is certain and false is not.
  bool fits(VectorView point, double slack) const {
    if (constraint && !(constraint->at(point, 0) <= slack)) return false;
    std::size_t misses = 0;
    for (std::size_t k = 0; k < x.size() && misses <= outliers; ++k) {
      bool is_explained = false;
      for (std::size_t step = 0; step <= (accuracy > 0 ? input_grid : 0); ++step) {
        const long double input = x[k] + accuracy * (2.0L * step / input_grid - 1) * (1 - 1e-9L);
        bool all_hold = true;
        for (std::size_t i = 0; i < curves.size(); ++i)
          all_hold = all_hold && std::abs(curves[i].at(point, input) - y[k * curves.size() + i]) <=
                                     bound * (1 + slack);
        is_explained = is_explained || all_hold;
      }
      misses += is_explained ? 0 : 1;
    }
    return misses <= outliers;
  }

  Problem problem() const {
    std::vector<std::string> texts(curves.size());
    std::ranges::transform(curves, texts.begin(), &Curve::text);
    Problem problem = curve_problem(texts, x, y, bound, prior, accuracy);
    if (constraint) problem.set_constraints({constraint_of(constraint->text)});
    return problem.set_outlier_count(outliers);
  }
};

std::optional<Planted> plant(Random& random) {
  Planted planted;
  const std::size_t n = 1 + random.below(3);
  for (std::size_t j = 0; j < n; ++j) {
    const double truth = planted.truth.emplace_back(random.uniform(-1, 3));
    planted.prior.push_back({truth - random.uniform(0, 4), truth + random.uniform(0, 4)});
  }
  for (std::size_t i = random.below(6) == 0 ? 2 : 1; i > 0; --i)
    planted.curves.push_back(random_curve(random, n, 2 + static_cast<int>(random.below(3))));
  if (const Curve curve = random_curve(random, n, 2);
      random.below(4) == 0 && curve.text.find('x') == std::string::npos)
    planted.constraint = curve;
  planted.bound = std::pow(10, random.uniform(-3, 0));
  planted.accuracy = random.below(5) == 0 ? random.uniform(0, 0.1) : 0;
  planted.outliers = random.below(5) == 0 ? 1 + random.below(2) : 0;
  const std::size_t count = random.below(8) == 0 ? 60 : 3 + random.below(8);
  for (std::size_t k = 0; k < count; ++k) {
    const double x = planted.x.emplace_back(random.below(8) == 0 ? 0 : random.uniform(-1, 4));
    for (const Curve& curve : planted.curves) {
      const auto value = static_cast<double>(curve.at(planted.truth, x));
      const double wild = k < planted.outliers && random.below(2) == 0 ? 5 : 0;
      if (!(std::abs(value) < 1e6)) return std::nullopt;
      planted.y.push_back(value + wild +
                          planted.bound *
                              (random.below(4) == 0 ? 0.999 * random.sign() : random.uniform()));
    }
  }
  if (!planted.fits(planted.truth, -1e-9)) return std::nullopt;
  // A parameter that enters linearly may do without one end of its prior, or both.
  Planted open = planted;
  open.prior[0].upper = infinity;
  if (random.below(2) == 0) open.prior[0].lower = -infinity;
  return random.below(2) == 0 && !search::missing_prior(open.problem()) ? open : planted;
}

/// A random walk in steps of all sizes, which keeps reaching the set's edge, and jumps.
Matrix feasible_points(const Planted& planted, Random& random) {
  Matrix points{planted.truth};
  for (int attempt = 0; attempt < 400; ++attempt) {
    Vector point =
        points[points.size() - 1 - random.below(std::min<std::size_t>(points.size(), 3))];
    const double size = std::pow(10, random.uniform(-4, 1));
    for (std::size_t j = 0; j < point.size(); ++j)
      point[j] = std::clamp(point[j] + size * random.gaussian(), planted.prior[j].lower,
                            planted.prior[j].upper);
    if (planted.fits(point, -1e-9)) points.push_back(point);
  }
  return points;
}

bool holds(const Box& box, const Vector& point) {
  return std::ranges::equal(box, point,
                            [](Interval side, double value) { return side.contains(value); });
}

}  // namespace

TEST_CASE("the cells of a random model hold every feasible point, and its points are feasible") {
  const char* const asked = std::getenv("HULLFIT_RANDOM_MODELS");
  const std::size_t seeds = asked != nullptr ? std::stoul(asked) : 1000;
  std::size_t tried = 0;
  std::size_t closed = 0;
  for (std::size_t seed = 0; seed < seeds; ++seed) {
    Random random(seed);
    const std::optional<Planted> planted = plant(random);
    if (!planted) continue;
    const std::string constraint = planted->constraint ? planted->constraint->text : "";
    CAPTURE(seed, planted->curves.front().text, planted->curves.back().text, constraint,
            planted->accuracy, planted->outliers);
    search::Search search(search::task_of(planted->problem()));
    ++tried;
    closed += search.tighten(search::both_ends(planted->truth.size()), 0.01, budget) ? 1 : 0;
    search.refine(0.1, 30, budget);
    const std::vector<search::Cell> cells = search.cells();
    std::vector<std::optional<ConvexCell>> forms(cells.size());
    for (const Vector& point : feasible_points(*planted, random)) {
      bool is_covered = false;
      for (std::size_t i = 0; i < cells.size() && !is_covered; ++i) {
        if (!holds(cells[i].box, point)) continue;
        if (!forms[i]) forms[i] = search.convex_form(cells[i]);
        is_covered = holds(forms[i]->box, point) &&
                     std::ranges::all_of(forms[i]->halfspaces, [&](const Halfspace& cut) {
                       return solve::wide_dot(cut.normal, point).value <= cut.offset;
                     });
      }
      CAPTURE(point);
      REQUIRE(is_covered);
    }
    for (const Vector& point : search.points()) {
      CAPTURE(point);
      REQUIRE(holds(planted->prior, point));
      if (planted->accuracy == 0) REQUIRE(planted->fits(point, 0));
    }
  }
  CAPTURE(tried, closed);
  CHECK(tried > seeds / 4);
  CHECK(closed > tried * 3 / 4);
}
