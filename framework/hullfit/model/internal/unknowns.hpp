#pragma once

// A model read as a recipe: which reading each equation gives, and in which order.

#include <hullfit/model/model.hpp>

namespace hullfit::model {

/// A column at a lag.
using Reading = std::pair<std::size_t, std::ptrdiff_t>;

/// The newest reading of a column on an equation's left side.
struct Unknown {
  std::size_t equation = 0;
  Reading reading;
  /// The parts of the left side that hold it, from the whole side down to the reading.
  std::vector<Expression> path;
  /// Whether a bound on its own error reads it.
  bool sizes_its_error = false;
};

/// Throws `InputError` at the equation's place.
[[noreturn]] void refuse_to_simulate(const Equation& equation, const std::string& reason);

/// In an order in which each needs only older rows and the unknowns before it. Throws `InputError`
/// if there is none.
std::vector<Unknown> unknowns_of(const Model& model);

/// What the unknown must be for the left side to be `left`; NaN or a wrong value if nothing will
/// do. `value_of` gives the parts that do not hold it.
double solve_for(const Unknown& unknown, double left,
                 const std::function<double(const Expression&)>& value_of);

}  // namespace hullfit::model
