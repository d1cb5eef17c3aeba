// `paving` on nonlinear fits, beside plain SIVIA.
#include <fmt/format.h>

#include <chrono>
#include <fstream>

#include "curves.hpp"

namespace hullfit::bench {
namespace {

constexpr double goal_gap = 0.01;
constexpr double most_seconds = 15;
constexpr double sivia_seconds = 1;
constexpr double share_of_ibex = 0.2;

struct Fit : testing::Sandbox {
  explicit Fit(const Curve& curve) {
    std::ofstream data(path("data.csv"));
    data << "y,bound";
    for (const auto& [name, column] : curve.columns) data << ',' << name;
    for (std::size_t k = 0; k < curve.y.size(); ++k) {
      data << fmt::format("\n{},{}", curve.y[k], curve.bounds[k]);
      for (const auto& [name, column] : curve.columns) data << fmt::format(",{}", column[k]);
    }
    data.close();
    std::vector<std::string> names;
    std::vector<std::string> priors;
    for (const Interval side : curve.prior) {
      names.push_back(fmt::format("b{}", names.size() + 1));
      priors.push_back(fmt::format("{}: [{}, {}]", names.back(), side.lower, side.upper));
    }
    write(
        "fit.yaml",
        fmt::format("data: {{file: data.csv}}\nmodel: {{parameters: [{}], equations: ['y = {}']}}\n"
                    "noise: {{bound: bound}}\nprior: {{{}}}\n",
                    fmt::join(names, ", "), curve.right, fmt::join(priors, ", ")));
    result = run_pipeline(path("fit.yaml"), all_cores()).at("results").list().front();
    require(result.at("certified").flag(), "the intervals are certified");
    for (std::size_t j = 0; j < curve.reference.size(); ++j)
      require(box_of(result)[j].contains(curve.reference[j]), "the intervals hold the truth");
    // A long run is not repeated: what the command adds to it is a few milliseconds.
    seconds = result.at("seconds").number();
    if (seconds < 1)
      seconds = seconds_of([&] { require(run("hullfit run fit.yaml").status == 0, "it runs"); });
  }

  static Box box_of(const Value& ends) {
    const Vector lower = ends.at("lower").vector();
    const Vector upper = ends.at("upper").vector();
    Box box(lower.size());
    for (std::size_t j = 0; j < box.size(); ++j) box[j] = {lower[j], upper[j]};
    return box;
  }

  Value result;
  double seconds = 0;
};

void beside_sivia(const Curve& curve) {
  const Fit fit(curve);
  const Box attained = Fit::box_of(fit.result.at("attained"));
  const auto start = std::chrono::steady_clock::now();
  const Box by_sivia = sivia(curve, Fit::box_of(fit.result), sivia_seconds);
  const std::chrono::duration<double> sivia_time = std::chrono::steady_clock::now() - start;
  require(intersect(attained, by_sivia) == attained, "SIVIA keeps the attained points");
  double sivia_gap = 0;
  for (std::size_t j = 0; j < attained.size(); ++j)
    sivia_gap = std::max(sivia_gap, 1 - attained[j].width() / by_sivia[j].width());
  const double gap = fit.result.at("gap").number();
  const double limit = curve.ibex_seconds > 0 ? share_of_ibex * curve.ibex_seconds : most_seconds;
  print_row(fmt::format("{}, {} × {}", curve.name, curve.y.size(), curve.prior.size()),
            fmt::format("gap {:.2g} in {} ({} for `paving`)", gap, time_text(fit.seconds),
                        time_text(fit.result.at("seconds").number())),
            fmt::format("SIVIA: gap {:.2g} in {}", sivia_gap, time_text(sivia_time.count())), "",
            fmt::format("gap {} in {}", goal_gap, time_text(limit)),
            gap <= goal_gap && fit.seconds <= limit);
}

void curves() {
  beside_sivia(jaulin_walter());
  for (const Curve& curve : nist_curves()) beside_sivia(curve);
  for (const Curve& curve : other_curves()) beside_sivia(curve);
}

void many_rows() {
  const Fit few(dead_time(1'000));
  const Fit many(dead_time(100'000));
  require(many.result.at("gap").number() <= goal_gap, "the gap closes");
  report_ratio("`run` on a step with dead time, 100,000 × 4", many.seconds, "1,000 rows",
               few.seconds, 10);
  report_ratio("`paving` alone on the same", many.result.at("seconds").number(), "1,000 rows",
               few.result.at("seconds").number(), 10);
}

}  // namespace

std::vector<Part> nonlinear_parts() {
  return {{"nonlinear curves", curves}, {"nonlinear rows", many_rows}};
}

}  // namespace hullfit::bench
