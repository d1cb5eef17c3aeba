#include <array>
#include <hullfit/expression/function.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/search/range.hpp>
#include <hullfit/search/search.hpp>
#include <hullfit/search/set_task.hpp>

namespace hullfit::search {
namespace {

/// A width below this share of the values is rounding.
constexpr double rounding_share = 1e-9;
/// The ends take turns, since each is measured by the width. The first turn has this share of the
/// budget, and each later one twice as much.
constexpr std::size_t first_turn_divisor = 256;
/// t may lie this share of the width below the best value known, so that it has room to move.
constexpr double room_share = 0.05;

bool can_search(const Function& function, const Box& bounds) {
  const std::vector<bool> linear = expression::linear_parameters({function}, bounds);
  for (std::size_t j = 0; j < bounds.size(); ++j) {
    if (!linear[j] && !bounds[j].is_bounded()) return false;
  }
  return true;
}

class RangeFinder {
 public:
  RangeFinder(const Set& set, const Function& function, Interval outer, const Context& context)
      : function_(function),
        context_(context),
        over_set_(task_over(set, &function, context)),
        range_{outer} {
    if (const FeasibleCells* feasible = feasible_cells_of(set)) visit(feasible->points);
    std::erase_if(over_set_.starts, [&](const Vector& point) {
      return point.size() != set.dimension() || !set.contains(point);
    });
    visit(over_set_.starts);
  }

  FunctionRange find(double tolerance, std::size_t budget) && {
    if (over_set_.cells.empty()) return {empty_interval};
    const End end{over_set_.cells.front().box.size(), true};
    std::size_t spent = 0;
    const auto take_turn = [&](Side& side, std::size_t allowance) {
      // A search that knows no value yet has to look at them all, and then starts anew.
      if (!side.search || (!side.knew_width && width() > 0)) start(side);
      const std::size_t before = side.search->work();
      const bool has_stopped = side.search->tighten({end}, tolerance, allowance, width());
      spent += side.search->work() - before;
      side.is_done = side.knew_width && (has_stopped || side.search->work() - before < allowance);
      visit(side.search->points());
      const double bound = std::max(side.search->bounds()[end.coordinate].upper, side.floor);
      range_.outer = intersect(
          range_.outer, side.sign > 0 ? Interval{-infinity, bound} : Interval{-bound, infinity});
    };
    for (Side& side : sides_) take_turn(side, 0);
    for (std::size_t allowance = budget / first_turn_divisor + 1; allowance <= budget;
         allowance *= 2) {
      for (Side& side : sides_) {
        if (!side.is_done && spent < budget && range_.gap() > tolerance)
          take_turn(side, std::min(allowance, budget - spent));
      }
    }
    if (!range_.outer.is_empty()) range_.attained = intersect(range_.attained, range_.outer);
    return range_;
  }

 private:
  struct Side {
    double sign = 1;
    /// Where sign·f is greatest so far.
    Vector best_point;
    double best = -infinity;
    /// The search leaves out smaller values.
    double floor = -infinity;
    std::optional<Search> search;
    bool knew_width = false;
    bool is_done = false;
  };

  double width() const { return std::max(range_.attained.width(), 0.0); }

  void visit(const Matrix& points) {
    for (const Vector& point : points) {
      Box at(point.size());
      std::ranges::transform(point, at.begin(), expression::point);
      const auto [value, defined] = expression::image_of(function_, at);
      if (defined != expression::Defined::everywhere || !value.is_bounded()) continue;
      for (Side& side : sides_) {
        const double least = side.sign > 0 ? value.lower : -value.upper;
        if (least <= side.best) continue;
        side.best = least;
        side.best_point = point;
      }
      const double lower = -sides_[0].best;
      range_.attained = {std::min(lower, sides_[1].best), sides_[1].best};
    }
  }

  /// (t − sign·f)/unit ≤ 0
  Constraint below_function(double sign, std::size_t coordinate) const {
    const double span = width() > 0 ? width() : range_.outer.width();
    const double unit = std::isnormal(span) ? std::ldexp(1.0, std::ilogb(span)) : 1;
    expression::FunctionBuilder builder;
    std::size_t value = builder.add(function_);
    if (sign > 0) value = builder.apply(Operation::negate, value);
    const std::size_t excess = builder.apply(Operation::sum, builder.parameter(coordinate), value);
    return {builder.finish(
        builder.apply(Operation::multiply, excess, builder.number(expression::point(1 / unit))))};
  }

  void start(Side& side) {
    Interval values = side.sign > 0 ? range_.outer : expression::negate(range_.outer);
    side.knew_width = width() > 0;
    if (side.knew_width)
      side.floor = values.lower =
          std::clamp(side.best - room_share * width(), values.lower, values.upper);
    Task task = over_set_;
    Box prior = task.cells.front().box;
    for (Cell& cell : task.cells) {
      prior = hull(std::move(prior), cell.box);
      cell.box.push_back(values);
    }
    const std::size_t coordinate = prior.size();
    task.starts.clear();
    if (!side.best_point.empty()) {
      Vector& first = task.starts.emplace_back(side.best_point);
      first.resize(coordinate + 1);
      first.back() = std::max(side.best - room_share * width() / 2, values.lower);
    }
    prior.push_back(values);
    task.conditions.push_back(constraint_condition(below_function(side.sign, coordinate), prior));
    side.search.emplace(std::move(task), context_);
  }

  const Function& function_;
  Context context_;
  Task over_set_;
  FunctionRange range_;
  std::array<Side, 2> sides_{Side{-1}, Side{1}};
};

}  // namespace

double FunctionRange::gap() const {
  if (outer.is_empty()) return 0;
  if (!outer.is_bounded()) return 1;
  const double excess = outer.width() - std::max(attained.width(), 0.0);
  return excess <= rounding_share * outer.magnitude() ? 0 : excess / outer.width();
}

FunctionRange range_over(const Set& set, const Function& function, const RangeOptions& options,
                         const Context& context) {
  const StandardArithmetic standard;
  if (is_empty(set.bounds())) return {empty_interval};
  const expression::Image image = expression::image_of(function, set.bounds());
  if (image.defined == expression::Defined::nowhere) return {empty_interval};
  const FunctionRange first{intersect(image.range, options.known)};
  if (first.gap() == 0 || !can_search(function, set.bounds())) return first;
  return RangeFinder(set, function, first.outer, context).find(options.tolerance, options.budget);
}

}  // namespace hullfit::search
