#include "vanishing_rate.hpp"

#include <hullfit/expression/function.hpp>
#include <hullfit/solve/region.hpp>

#include "quick_interval.hpp"

namespace hullfit::search {
namespace {

using namespace expression;

/// One step of a form as a function of the rate alone. The other parameters follow the inputs.
Function in_rate_alone(const SplitForm& form, std::size_t step, std::size_t rate,
                       std::size_t input_count) {
  Function function{form.steps};
  function.steps.resize(step + 1);
  for (Function::Step& each : function.steps) {
    if (each.operation != Operation::parameter) continue;
    each = each.first == rate ? Function::Step{Operation::parameter}
                              : Function::Step{Operation::column, input_count + each.first};
  }
  return function;
}

/// The factors of a₁, a₁·ν, a₂, a₂·ν, …, and last what their sum must be.
Box lifted_row(const FunctionRows& rows, const SplitForm& form, std::size_t row, const Box& box,
               std::size_t rate) {
  Box inputs(rows.inputs.size());
  for (std::size_t i = 0; i < inputs.size(); ++i)
    inputs[i] = rows.input_range(i, row / rows.output_count(), true);
  inputs.insert(inputs.end(), box.begin(), box.end());
  const auto enclosure_of = [&](std::size_t step) {
    return enclose(in_rate_alone(form, step, rate, rows.inputs.size()), {box[rate]}, Vector{0},
                   inputs);
  };
  Box entries(2 * box.size(), point(0));
  for (const SplitForm::Term& term : form.terms) {
    const Enclosure found = enclosure_of(term.coefficient);
    entries[2 * term.parameter] = found.center;
    if (!found.slopes.empty()) entries[2 * term.parameter + 1] = found.slopes.front();
  }
  Interval sum = around(rows.outputs[row], rows.outer_bound(row));
  if (form.denominator) sum = multiply(sum, enclosure_of(*form.denominator).range);
  entries.push_back(form.offset ? subtract(sum, enclosure_of(*form.offset).range) : sum);
  return entries;
}

std::pair<Vector, Vector> middles_and_radii(const Box& column) {
  std::pair<Vector, Vector> both;
  for (const Interval entry : column) {
    both.first.push_back(entry.midpoint());
    both.second.push_back(radius_about(entry, entry.midpoint()));
  }
  return both;
}

}  // namespace

bool conflicts_near_zero(const FunctionRows& rows, const std::vector<const SplitForm*>& forms,
                         const std::vector<std::size_t>& samples, const Box& box,
                         std::size_t rate) {
  std::vector<Box> columns(2 * box.size() + 1);
  for (const std::size_t sample : samples) {
    for (std::size_t i = 0; i < forms.size(); ++i) {
      Box entries = lifted_row(rows, *forms[i], sample * forms.size() + i, box, rate);
      // A row with a pole says nothing.
      if (!std::ranges::all_of(
              entries, [](Interval entry) { return quick::is_usual(entry) && !entry.is_empty(); }))
        std::ranges::fill(entries, point(0));
      for (std::size_t j = 0; j < entries.size(); ++j) columns[j].push_back(entries[j]);
    }
  }
  auto [outputs, bounds] = middles_and_radii(columns.back());
  columns.pop_back();
  // Unknowns with the very same exact factors act as one.
  std::vector<Column> regressors;
  std::vector<Column> spreads;
  for (auto column = columns.begin(); column != columns.end(); ++column) {
    auto [middles, radii] = middles_and_radii(*column);
    Column values(std::move(middles));
    Column spread(std::move(radii));
    if (spread.is_zero() &&
        (values.is_zero() || std::find(columns.begin(), column, *column) != column))
      continue;
    regressors.push_back(std::move(values));
    spreads.push_back(std::move(spread));
  }
  if (regressors.empty()) return false;
  const std::vector<std::string> names(regressors.size(), "unknown");
  Problem lifted(names, std::move(regressors), std::move(outputs), forms.size());
  lifted.set_noise_bound(std::move(bounds))
      .set_regressor_bounds(std::move(spreads))
      .set_outlier_count(rows.outliers);
  constexpr std::size_t most_sign_patterns = 64;
  try {
    return solve::make_union(lifted, most_sign_patterns)->is_empty();
  } catch (const std::runtime_error&) {
    return false;
  }
}

}  // namespace hullfit::search
