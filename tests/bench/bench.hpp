#pragma once

#include <functional>
#include <hullfit/api/api.hpp>
#include <support/process.hpp>
#include <support/simulation.hpp>

namespace hullfit::bench {

using testing::Random;
using testing::Simulation;

struct Part {
  std::string name;
  std::function<void()> run;
};

std::vector<Part> polytope_parts();
std::vector<Part> method_parts();
std::vector<Part> command_parts();
std::vector<Part> dynamics_parts();
std::vector<Part> order_parts();
std::vector<Part> output_error_parts();
std::vector<Part> tracking_parts();
std::vector<Part> nonlinear_parts();
std::vector<Part> shard_parts();

const Context& all_cores();

/// The main case has errors that are uniform within the first, under a bound that is 1% looser:
/// nobody knows a bound exactly.
inline constexpr double largest_error = 0.099;
inline constexpr double stated_bound = 0.1;

/// The median of up to 15 runs, or as many as fit in about two seconds.
double seconds_of(const std::function<void()>& work);

struct Timed {
  Estimate estimate;
  double seconds = 0;
};

Timed time_estimator(const std::string& plugin, const Problem& problem, const Value& options = {});
/// Also requires certified, tight intervals around the truth.
Timed time_exact(const std::string& plugin, const Simulation& simulation);

std::string time_text(double seconds);
/// With no verdict if there is no target.
void print_row(const std::string& work, const std::string& ours, const std::string& rival,
               const std::string& ratio, const std::string& target, bool met);
/// Prints a row whose target is a ratio of at most `most`; infinity for none.
void report_ratio(const std::string& work, double seconds, const std::string& rival,
                  double rival_seconds, double most);
void report_limit(const std::string& work, double seconds, double most_seconds);
void report_memory(const std::string& work, double bytes, double number_bytes);

/// Ends the benchmark if an answer is wrong.
void require(bool holds, const std::string& what);
/// To a millionth of the width, plus the rival's own absolute tolerance.
void require_same(const Box& ours, const Box& theirs, double tolerance);

/// Eigen's Householder QR, its copy of the data included.
Vector householder_least_squares(const Problem& problem);
/// 2n warm-started LPs on all rows.
Box glpk_hull(const Problem& problem);
/// One pass over the regressors and outputs, on all cores.
double sum_of(const Problem& problem);

/// Columns x1, x2, … and y, to `digits` significant digits.
void write_csv(const Problem& problem, const std::filesystem::path& path, int digits);
/// Runs baselines.py and returns the numbers that it prints.
Vector run_python(const testing::Sandbox& sandbox, const std::string& arguments);
/// What SciPy's HiGHS would take for the 2n LPs on data.csv, scaled up from the four for the first
/// and the middle parameter. Requires those two intervals to be as in `ours`.
double highs_seconds(const testing::Sandbox& sandbox, double bound, const Box& ours);

}  // namespace hullfit::bench
