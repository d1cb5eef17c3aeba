#pragma once

#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/function.hpp>
#include <hullfit/sdk/set.hpp>

namespace hullfit::search {

/// The hull of a function's values over a set lies between these two.
struct FunctionRange {
  /// Holds every value. Empty only if it has none.
  Interval outer;
  /// Between values that it has at points of the set; empty if none was found.
  Interval attained = empty_interval;

  /// The share of the outer width that may be too much: 0 where that is only rounding, and 1 if
  /// nothing is known.
  double gap() const;
};

struct RangeOptions {
  /// The search stops at this gap…
  double tolerance = 0.01;
  /// …or after this much of a `Search`'s work.
  std::size_t budget = 100'000'000;
  /// Known to hold every value.
  Interval known;
};

/// For a function that reads no inputs. Each end is that of a further coordinate t with t ≤ ±f(θ),
/// by a `Search`. A set is followed as `task_over` does. Where a parameter that enters nonlinearly
/// is unbounded, the answer is that of interval arithmetic.
FunctionRange range_over(const Set& set, const Function& function, const RangeOptions& options = {},
                         const Context& context = {});

}  // namespace hullfit::search
