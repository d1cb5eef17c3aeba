#include <boost/math/special_functions/erf.hpp>
#include <hullfit/analysis/margin.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/frame.hpp>
#include <hullfit/solve/linear_program.hpp>
#include <random>

namespace hullfit::analysis {
namespace {

/// Of a long record, this many rows stand for all.
constexpr std::size_t pooled_rows = 8192;
/// More outliers are simulated as the same share of fewer rows, which asks for a wider margin.
constexpr std::size_t most_outliers = 16;

/// The work for a margin and for a coverage, in units of about a nanosecond.
constexpr double margin_work = 5e8;
constexpr double coverage_work = 3e7;
constexpr double most_trials = 2000;
/// Whatever the work, enough trials are made that this many should exceed the margin.
constexpr double least_misses = 5;
/// With fewer trials, a coverage is not even rough.
constexpr double least_coverage_trials = 25;
/// With more, the work allows too few trials, and finding that out would itself take too long.
constexpr std::size_t most_coverage_parameters = 50;
/// Each batch has its own seed.
constexpr std::size_t batch_trials = 5;

/// Only the largest errors decide a minimax fit. Leaving out the rest can only widen the margin.
constexpr std::size_t deciding_rows(std::size_t rank) { return 40 + 10 * rank; }

/// Rows in coordinates that make their entries about 1, followed by a 1.
Matrix whitened_rows(const Problem& problem, const Context& context) {
  solve::Strips strips = solve::Strips::of(problem);
  strips.bound = Column::constant(1, strips.size());
  const solve::Frame frame = solve::whitening_frame(strips, problem.regressor_rounding(), context);
  Matrix rows;
  for (const std::size_t row : solve::spread_sample(strips.size(), pooled_rows)) {
    rows.push_back(frame.to_frame(problem.regressor_row(row)));
    rows.back().resize(frame.rank);
    rows.back().push_back(1);
  }
  return rows;
}

/// A record of `rows` true errors, of which `spare` may be left out.
class Scenario {
 public:
  Scenario(const Matrix& pool, ErrorShape shape, std::size_t rows, std::size_t spare)
      : pool_(pool),
        shape_(shape),
        rank_(pool.front().size() - 1),
        rows_(rows),
        spare_(spare),
        // Greedy choices find a worse fit than the best choice, so they get a few more.
        dropped_(std::min(spare + (spare + 3) / 4, std::max(rows, rank_ + 1) - rank_ - 1)),
        drawn_(std::min({rows, pool.size(), deciding_rows(rank_) + 2 * dropped_})) {}

  double work_of_trial() const {
    const auto n = static_cast<double>(rank_ + 1);
    const auto rows = static_cast<double>(drawn_);
    return rows * (150 + 8 * n) +
           static_cast<double>(dropped_ + 1) * n * (600 + n * (rows + 4 * n) / 2);
  }

  /// The margins that so many records would have needed, in order.
  Vector needed_margins(double trials, const Context& context) const {
    const auto batches = static_cast<std::size_t>(std::ceil(trials / batch_trials));
    Vector margins(batches * batch_trials);
    context.parallel_for(batches, [&](std::size_t batch) {
      context.check_cancelled();
      std::mt19937_64 random(batch);
      for (std::size_t i = 0; i < batch_trials; ++i)
        margins[batch * batch_trials + i] = needed_margin(random);
    });
    std::ranges::sort(margins);
    return margins;
  }

 private:
  /// The sizes of the largest errors, falling. The chance of a smaller error is, for the largest of
  /// k, the k-th root of a uniform number.
  Vector largest_errors(std::mt19937_64& random) const {
    using Quick = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
    Vector sizes(drawn_);
    double log_chance = 0;
    for (std::size_t i = 0; i < drawn_; ++i) {
      const double uniform = std::ldexp(static_cast<double>(random() >> 12) + 0.5, -52);
      log_chance += std::log(uniform) / static_cast<double>(rows_ - i);
      sizes[i] = shape_ == ErrorShape::uniform
                     ? std::exp(log_chance)
                     : boost::math::erfc_inv(-std::expm1(log_chance), Quick());
    }
    return sizes;
  }

  // The LP maximises the gain g by which a fit z lowers the largest error: ±(e + x·z) ≤ largest −
  // g.
  double needed_margin(std::mt19937_64& random) const {
    const Vector sizes = largest_errors(random);
    const double largest = sizes.front();
    const Vector gain = solve::unit_vector(rank_ + 1, rank_);
    // Among the top quarter of the errors, a fit hardly ever turns one into as large an opposite.
    const std::size_t sides = 4 * drawn_ < rows_ ? 1 : 2;
    solve::LinearProgram program(rank_ + 1);
    std::vector<bool> is_taken(pool_.size());
    Vector normal;
    for (const double size : sizes) {
      std::size_t row = random() % pool_.size();
      while (is_taken[row]) row = random() % pool_.size();
      is_taken[row] = true;
      normal = pool_[row];
      for (std::size_t side = 0; side < sides; ++side) {
        if (side == 1 || random() % 2 == 1) {
          for (std::size_t k = 0; k < rank_; ++k) normal[k] = -normal[k];
        }
        program.add_row(normal, side == 0 ? largest - size : largest + size);
      }
    }
    program.add_row(gain, largest);
    solve::LpSolution fit = program.maximize(gain);
    for (std::size_t i = 0; i < dropped_ && !fit.rows.empty(); ++i) {
      const auto heaviest = std::ranges::max_element(fit.multipliers) - fit.multipliers.begin();
      const std::size_t error = fit.rows[static_cast<std::size_t>(heaviest)] / sides;
      if (error == drawn_) break;
      for (std::size_t side = 0; side < sides; ++side)
        program.switch_row(error * sides + side, false);
      fit = program.maximize(gain);
    }
    const double least = largest - fit.value;
    return least > 0 ? std::max(sizes[spare_] / least, 1.0) : infinity;
  }

  const Matrix& pool_;
  ErrorShape shape_;
  std::size_t rank_;
  std::size_t rows_;
  std::size_t spare_;
  std::size_t dropped_;
  std::size_t drawn_;
};

/// The two extremes: every outlier that is allowed is wild, or none is.
std::vector<Scenario> scenarios_of(const Problem& problem, const Matrix& pool, ErrorShape shape) {
  const std::size_t rows = problem.row_count();
  const std::size_t outliers = problem.outlier_count() * problem.output_count();
  std::vector<Scenario> scenarios{{pool, shape, rows - outliers, 0}};
  if (outliers == 0) return scenarios;
  const std::size_t spare = std::min(outliers, most_outliers);
  const std::size_t fewer_rows =
      std::max(rows * spare / outliers, spare + deciding_rows(problem.parameter_count()));
  scenarios.emplace_back(pool, shape, std::min(rows, fewer_rows), spare);
  return scenarios;
}

}  // namespace

double margin_for(const Problem& problem, ErrorShape shape, double confidence,
                  const Context& context) {
  const StandardArithmetic standard;
  context.progress("calibrating the margin", 0);
  const Matrix pool = whitened_rows(problem, context);
  double margin = 1;
  for (const Scenario& scenario : scenarios_of(problem, pool, shape)) {
    const double affordable = std::min(margin_work / scenario.work_of_trial(), most_trials);
    const Vector margins =
        scenario.needed_margins(std::max(affordable, least_misses / (1 - confidence)), context);
    // One standard deviation above the quantile, so that the simulation's own chance errs safely.
    const auto trials = static_cast<double>(margins.size());
    const double place =
        confidence * (trials + 1) + std::sqrt(trials * confidence * (1 - confidence));
    margin =
        std::max(margin, margins[static_cast<std::size_t>(std::min(std::ceil(place), trials)) - 1]);
  }
  return margin;
}

std::optional<double> coverage_of(const Problem& problem, ErrorShape shape, double margin,
                                  const Context& context) {
  const StandardArithmetic standard;
  if (problem.parameter_count() > most_coverage_parameters) return std::nullopt;
  const Matrix pool = whitened_rows(problem, context);
  double coverage = 1;
  for (const Scenario& scenario : scenarios_of(problem, pool, shape)) {
    const double trials = std::min(coverage_work / scenario.work_of_trial(), most_trials);
    if (trials < least_coverage_trials) return std::nullopt;
    const Vector margins = scenario.needed_margins(trials, context);
    const auto enough = std::ranges::upper_bound(margins, margin) - margins.begin();
    coverage =
        std::min(coverage, static_cast<double>(enough) / static_cast<double>(margins.size()));
  }
  return coverage;
}

}  // namespace hullfit::analysis
