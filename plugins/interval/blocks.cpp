#include "blocks.hpp"

#include <fmt/core.h>

#include <hullfit/sets/box_set.hpp>
#include <hullfit/solve/consistency.hpp>

#include "overbound.hpp"
#include "rohn.hpp"

namespace hullfit::interval {
namespace {

constexpr std::size_t most_rohn_parameters = 20;
constexpr std::size_t most_norm_parameters = 26;
/// Multiplications: `auto` keeps to seconds, and a forced solver to minutes.
constexpr double usual_work = 1e10;
constexpr double most_work = 5e11;

std::size_t block_count(const Problem& problem, bool sliding) {
  const std::size_t n = problem.parameter_count();
  const std::size_t rows = problem.row_count();
  if (rows < n) return 0;
  return sliding ? rows - n + 1 : (rows + n - 1) / n;
}

bool is_affordable(const Problem& problem, const BlockPlan& plan, double limit) {
  const std::size_t n = problem.parameter_count();
  const auto size = static_cast<double>(n);
  const double signs = static_cast<double>(block_count(problem, plan.sliding)) * std::pow(2, size);
  if (plan.solver == "rohn")
    return n <= most_rohn_parameters && signs * size * size * (size + 8) <= limit;
  if (plan.solver == "overbound") return n <= most_norm_parameters && signs * 2 * size <= limit;
  return true;
}

std::optional<BlockBounds> solve_block(const SquareSystem& system, const std::string& solver,
                                       const Context& context) {
  if (solver == "rohn") return rohn_hull(system, context);
  std::optional<Box> box = overbound(system, solver == "overbound" ? Norm::exact : Norm::entry_sum);
  return box ? std::optional(BlockBounds{std::move(*box)}) : std::nullopt;
}

}  // namespace

BlockPlan BlockPlan::choose(const Problem& problem, bool sliding, const std::string& solver) {
  if (solver != "auto") return {sliding, solver};
  for (const char* best : {"rohn", "overbound"}) {
    if (is_affordable(problem, {true, best}, usual_work)) return {sliding, best};
  }
  return {sliding, "overbound-fast"};
}

std::optional<std::string> block_refusal(const Problem& problem, const BlockPlan& plan) {
  if (is_affordable(problem, plan, most_work)) return std::nullopt;
  return fmt::format(
      "solver {} would try 2^{} sign patterns in each of {} blocks, which is past its limit; use "
      "solver overbound-fast or method exact",
      plan.solver, problem.parameter_count(), block_count(problem, plan.sliding));
}

Estimate estimate_by_blocks(const Problem& problem, const BlockPlan& plan, const Context& context) {
  const std::size_t n = problem.parameter_count();
  const std::size_t count = block_count(problem, plan.sliding);
  Box box = problem.prior();
  std::size_t skipped = 0;
  bool is_exact = count == 1;
  constexpr std::size_t batch = 256;
  for (std::size_t first = 0; first < count; first += batch) {
    context.progress("solving blocks", static_cast<double>(first) / static_cast<double>(count));
    std::vector<std::optional<BlockBounds>> boxes(std::min(batch, count - first));
    context.parallel_for(boxes.size(), [&](std::size_t i) {
      // Left-over rows form a last block with the rows before them.
      const std::size_t row =
          std::min((first + i) * (plan.sliding ? 1 : n), problem.row_count() - n);
      boxes[i] = solve_block(SquareSystem::of(problem, row), plan.solver, context);
    });
    for (const std::optional<BlockBounds>& each : boxes) {
      if (each) box = intersect(std::move(box), each->box);
      is_exact = is_exact && each && each->is_exact;
      skipped += each ? 0 : 1;
    }
  }

  Estimate estimate{.set = std::make_shared<sets::BoxSet>(box), .certified = true};
  estimate.tight = is_exact && !problem.prior_set() && problem.prior() == Box(n);
  if (is_empty(box)) {
    estimate.conflict = solve::find_conflict(problem, context);
    estimate.tight = true;
  }
  estimate.details.set("solver", plan.solver).set("blocks", count).set("skipped", skipped);
  if (count == 1 && n <= most_norm_parameters) {
    estimate.details.set("radius", nonsingularity_radius(SquareSystem::of(problem, 0)));
  }
  if (skipped == count) {
    estimate.notes.emplace_back(
        count == 0
            ? "There are fewer rows than parameters, so there is no block to solve."
            : "No block could be shown regular within the regressors' bounds, so none bounds "
              "the parameters. Method exact uses all rows together, and centring the variables may "
              "help.");
  }
  return estimate;
}

}  // namespace hullfit::interval
