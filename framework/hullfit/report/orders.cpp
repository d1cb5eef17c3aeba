#include <fmt/format.h>

#include <algorithm>
#include <hullfit/report/numbers.hpp>
#include <hullfit/report/orders.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::report {
namespace {

using host::StructureScore;

constexpr int bound_digits = 4;
/// Any lower fit says only that the simulation runs off.
constexpr double least_shown_fit = -999;

std::string by_input(const model::Arx& orders, std::size_t model::InputOrders::*order) {
  std::vector<std::size_t> values;
  values.reserve(orders.inputs.size());
  for (const model::InputOrders& input : orders.inputs) values.push_back(input.*order);
  return values.empty() ? "-" : fmt::format("{}", fmt::join(values, ","));
}

std::string name_of(const model::Arx& orders) {
  if (orders.inputs.empty()) return fmt::format("na {}", orders.na);
  return fmt::format("na {}, nb {} and nk {}", orders.na, by_input(orders, &model::InputOrders::nb),
                     by_input(orders, &model::InputOrders::nk));
}

std::string verdict_of(const StructureScore& score) {
  if (!score.fits) return "empty set";
  if (!score.consistent) return "undecided";
  return *score.consistent ? "consistent" : "refuted";
}

std::string fit_of(const StructureScore& score) {
  if (!score.fit_percent) return "-";
  return *score.fit_percent < least_shown_fit ? "runs off"
                                              : fmt::format("{:.1f}%", *score.fit_percent);
}

Grid grid_of(const host::OrderComparison& comparison) {
  Grid grid{{"na", "nb", "nk", "parameters", "least bound", "held-out rows", "simulation fit",
             "holds up"}};
  const StructureScore* simplest = comparison.simplest();
  for (const StructureScore& each : comparison.structures) {
    const char* const holds_up = &each == simplest ? "simplest" : "yes";
    grid.push_back({std::to_string(each.orders.na), by_input(each.orders, &model::InputOrders::nb),
                    by_input(each.orders, &model::InputOrders::nk),
                    std::to_string(each.parameter_count) + (each.is_bounded ? "" : "*"),
                    rounded_up(each.least_bound, bound_digits), verdict_of(each), fit_of(each),
                    each.holds_up ? holds_up : ""});
  }
  return grid;
}

std::vector<std::string> conclusion_of(const host::OrderComparison& comparison) {
  const StructureScore& closest =
      *std::ranges::min_element(comparison.structures, {}, &StructureScore::least_bound);
  const std::string closest_fit =
      fmt::format("The closest fit, {}, needs a bound of {}", name_of(closest.orders),
                  rounded_up(closest.least_bound, bound_digits));
  const StructureScore* simplest = comparison.simplest();
  std::vector<std::string> lines;
  if (!std::ranges::all_of(comparison.structures, &StructureScore::is_bounded)) {
    lines.emplace_back(
        "Where a count of parameters has a *, the training rows cannot tell those apart, as when "
        "an "
        "input hardly varies.");
  }
  if (simplest == nullptr) {
    lines.push_back(fmt::format(
        "No structure holds up. {} on the training rows. Try higher orders, or a larger {}.",
        closest_fit, closest.bound ? "noise.margin or noise.confidence" : "noise.bound"));
    return lines;
  }
  if (const std::optional<double> tightest = comparison.tightest_bound) {
    lines.push_back(fmt::format(
        "Each structure takes its own bound from the training rows. It holds up if the held-out "
        "rows are consistent with it, and its least bound is within {}, the tightest bound that "
        "passed them.",
        nearest(*tightest, bound_digits)));
    if (closest.least_bound < *tightest && closest.consistent == false)
      lines.push_back(closest_fit + ", but the held-out rows refute it.");
  } else {
    lines.emplace_back(
        "A structure holds up if one parameter vector fits the training and the held-out rows "
        "within the stated bounds.");
  }
  lines.push_back(fmt::format("The simplest that holds up is {}.", name_of(simplest->orders)));
  return lines;
}

}  // namespace

Summary summarize(const host::OrderComparison& comparison) {
  return {.headline = fmt::format("{}: {} on the same {}, with {} held out", comparison.source,
                                  text::counted(comparison.structures.size(), "ARX structure"),
                                  text::counted(comparison.rows, "row"), comparison.held_out_rows),
          .notes = comparison.notes,
          .groups = {{"Simplest first", grid_of(comparison), conclusion_of(comparison)}}};
}

}  // namespace hullfit::report
