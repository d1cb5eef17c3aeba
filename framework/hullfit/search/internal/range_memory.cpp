#include "range_memory.hpp"

#include <hullfit/expression/function.hpp>
#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::search {
namespace {

/// A search earns this share of another, and a row that needs none earns a whole one. So patches
/// cost little where they do not serve, and the first 64 rows have none.
constexpr double credit_for_search = 1.0 / 16;
constexpr double price_of_patch = 4;
constexpr std::size_t most_patches = 2'000;
constexpr double first_reach = 0.02;
constexpr double growth = 1.3;
constexpr double shrinkage = 0.5;
constexpr std::array signs{-1.0, 1.0};

Function tilted(const Function& function, std::size_t input_count) {
  expression::FunctionBuilder builder;
  std::size_t value = builder.add(function);
  for (std::size_t i = 0; i < input_count; ++i) {
    const std::size_t slope = builder.apply(Operation::negate, builder.input(input_count + i));
    value = builder.apply(Operation::sum, value,
                          builder.apply(Operation::multiply, slope, builder.input(i)));
  }
  return builder.finish(value);
}

double end_of(Interval range, double sign) { return sign > 0 ? range.upper : -range.lower; }

}  // namespace

RangeMemory::RangeMemory(const Function& function, const Box& bounds, std::size_t input_count)
    : function_(function),
      tilted_(tilted(function, input_count), bounds, 2 * input_count),
      seen_(input_count, empty_interval),
      reach_(first_reach) {}

bool RangeMemory::is_of(const Function& function, std::size_t input_count) const {
  const auto parts = [](const Function::Step& step) {
    return std::tie(step.operation, step.first, step.second, step.number);
  };
  return input_count == seen_.size() &&
         std::ranges::equal(function.steps, function_.steps, {}, parts, parts);
}

Interval RangeMemory::recall(const Patch& patch, Mapping& mapping, const RangeQuery& query) {
  if (!std::ranges::equal(patch.inputs, query.inputs, [](Interval outer, Interval inner) {
        return outer.lower <= inner.lower && inner.upper <= outer.upper;
      }))
    return empty_interval;
  const Vector middle = middle_of_box(query.inputs);
  std::array<double, 2> ends{};
  double excess = 0;
  for (std::size_t side = 0; side < signs.size(); ++side) {
    const Wall& wall = patch.walls[side];
    ends[side] = expression::add_upward(
        solve::box_support(query.inputs, solve::scaled(wall.slopes, signs[side])), wall.offset);
    const double over = ends[side] - signs[side] * mapping.value(wall.point, middle) - wall.slack;
    if (!std::isfinite(over)) return empty_interval;
    excess = std::max(excess, over);
  }
  const Interval range{-ends[0], ends[1]};
  return excess <= query.tolerance / 2 * (range.width() + query.added_width) ? range
                                                                             : empty_interval;
}

// An end moves with the inputs as the function does at the point that attains it.
std::optional<RangeMemory::Patch> RangeMemory::patch_around(CellTree& tree, Mapping& mapping,
                                                            const RangeQuery& query,
                                                            const Extremes& found) {
  Patch patch{.inputs = query.inputs, .is_settled = found.range.is_settled};
  for (std::size_t i = 0; i < seen_.size(); ++i) {
    const double radius = reach_ * seen_[i].width();
    patch.inputs[i] = {patch.inputs[i].lower - radius, patch.inputs[i].upper + radius};
  }
  const Vector middle = middle_of_box(query.inputs);
  for (std::size_t side = 0; side < signs.size(); ++side) {
    Wall& wall = patch.walls[side];
    wall.point = found.points[side];
    if (wall.point.empty()) return std::nullopt;
    wall.slack =
        end_of(found.range.outer, signs[side]) - signs[side] * mapping.value(wall.point, middle);
    wall.slopes = mapping.input_slopes(wall.point, middle);
    Box inputs = patch.inputs;
    for (const double slope : wall.slopes) inputs.push_back(expression::point(slope));
    if (!std::isfinite(wall.slack + solve::norm(wall.slopes)) || !is_bounded(inputs))
      return std::nullopt;
    // New cells would only make up for a patch that is too wide.
    const RangeQuery whole{inputs, query.added_width, query.tolerance / 2, 0};
    wall.offset = end_of(image_range(tree, tilted_, whole).range.outer, signs[side]);
  }
  if (recall(patch, mapping, query).is_empty()) return std::nullopt;
  return patch;
}

Images::Range RangeMemory::range(CellTree& tree, Mapping& mapping, const RangeQuery& query) {
  for (auto patch = patches_.rbegin(); patch != patches_.rend(); ++patch) {
    const Interval recalled = recall(*patch, mapping, query);
    if (recalled.is_empty()) continue;
    credit_ += 1;
    std::swap(*patch, patches_.back());
    return {recalled, patches_.back().is_settled};
  }
  const Extremes found = image_range(tree, mapping, query);
  seen_ = hull(std::move(seen_), query.inputs);
  credit_ += credit_for_search;
  if (credit_ < price_of_patch || found.range.has_hole) return found.range;
  credit_ -= price_of_patch;
  std::optional<Patch> patch = patch_around(tree, mapping, query, found);
  reach_ = std::min(reach_ * (patch ? growth : shrinkage), 1.0);
  if (patches_.size() == most_patches) patches_.erase(patches_.begin());
  if (patch) patches_.push_back(std::move(*patch));
  return found.range;
}

}  // namespace hullfit::search
