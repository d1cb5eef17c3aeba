#include <hullfit/analysis/margin.hpp>
#include <hullfit/analysis/reliability.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/consistency.hpp>
#include <support/checks.hpp>
#include <support/simulation.hpp>

using namespace hullfit;
using namespace hullfit::testing;
using analysis::ErrorShape;

namespace {

Matrix quadratic_columns(std::size_t rows) {
  Matrix columns(3);
  for (std::size_t row = 0; row < rows; ++row) {
    const auto x = static_cast<double>(row);
    columns[0].push_back(1);
    columns[1].push_back(x);
    columns[2].push_back(x * x);
  }
  return columns;
}

Problem quadratic(std::size_t rows) {
  return problem_from_columns(quadratic_columns(rows), Vector(rows));
}

Vector errors_of(Random& random, std::size_t rows, ErrorShape shape) {
  Vector errors(rows);
  for (double& error : errors)
    error = shape == ErrorShape::gaussian ? random.gaussian() : random.uniform();
  return errors;
}

/// The least bound that fits, trying every choice of outliers.
double least_bound(Problem problem, std::size_t outliers) {
  problem.set_noise_bound(1);
  double least = infinity;
  solve::for_each_combination(problem.row_count(), problem.row_count() - outliers,
                              [&](const std::vector<std::size_t>& kept) {
                                least =
                                    std::min(least, solve::minimax_fit(problem.select(kept)).scale);
                              });
  return least;
}

/// Whether all but so many errors are within the bound.
bool holds(const Vector& errors, double bound, std::size_t outliers = 0) {
  return std::ranges::count_if(errors, [&](double error) { return std::abs(error) > bound; }) <=
         static_cast<std::ptrdiff_t>(outliers);
}

}  // namespace

// With 1,000 records, three standard deviations of a share of 0.9 are under 0.03.
TEST_CASE("a calibrated margin holds the truth as often as it says") {
  const ErrorShape shape = GENERATE(ErrorShape::gaussian, ErrorShape::uniform);
  // The longer record is simulated by its largest errors alone.
  const std::size_t rows = GENERATE(12U, 400U);
  const double margin = analysis::margin_for(quadratic(rows), shape, 0.9, {});
  const Matrix columns = quadratic_columns(rows);
  Random random(rows);
  double calibrated = 0;
  double guessed = 0;
  for (int record = 0; record < 1000; ++record) {
    const Vector errors = errors_of(random, rows, shape);
    const double least = least_bound(problem_from_columns(columns, errors), 0);
    calibrated += holds(errors, margin * least) ? 0.001 : 0;
    guessed += holds(errors, 1.2 * least) ? 0.001 : 0;
  }
  CAPTURE(rows, shape, margin);
  CHECK(calibrated == Approx(0.905).margin(0.035));
  CHECK(analysis::coverage_of(quadratic(rows), shape, 1.2, {}).value() ==
        Approx(guessed).margin(0.06));
}

TEST_CASE("with an outlier allowed the margin is safe, whether or not a row is wild") {
  const double wild = GENERATE(0, 50);
  const double margin =
      analysis::margin_for(quadratic(12).set_outlier_count(1), ErrorShape::gaussian, 0.9, {});
  Random random(1);
  int held = 0;
  for (int record = 0; record < 200; ++record) {
    Vector errors = random.gaussians(12);
    errors[random.below(12)] += wild;
    const double least = least_bound(problem_from_columns(quadratic_columns(12), errors), 1);
    held += holds(errors, margin * least, 1) ? 1 : 0;
  }
  CHECK(held >= 180);
  CHECK(margin < 5);
}

TEST_CASE("a margin is the same on any number of threads, and ignores a repeated column") {
  const double margin = analysis::margin_for(quadratic(30), ErrorShape::gaussian, 0.95, {});
  CHECK(analysis::margin_for(quadratic(30), ErrorShape::gaussian, 0.95, Context(3)) == margin);
  Matrix columns = quadratic_columns(30);
  columns.push_back(columns[1]);
  CHECK(analysis::margin_for(problem_from_columns(columns, Vector(30)), ErrorShape::gaussian, 0.95,
                             {}) == Approx(margin));
}

TEST_CASE("the reliable share is Campi and Garatti's") {
  CHECK(analysis::reliable_share(100, 12, 1 - 1e-6) == Approx(0.681724).margin(1e-6));
  CHECK(analysis::reliable_share(50, 1, 0.95) == Approx(std::pow(0.05, 1.0 / 50)));
  CHECK(analysis::reliable_share(5, 6, 0.95) == 0);
}
