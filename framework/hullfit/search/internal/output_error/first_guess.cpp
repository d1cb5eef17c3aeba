#include "first_guess.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <utility>

#include "inverse_filter.hpp"

namespace hullfit::search::output_error {
namespace {

constexpr int most_rounds = 20;
/// It has settled when no coefficient of F moves by more than this.
constexpr double settled_step = 1e-6;

/// Of the misfit's part that has these coefficients.
Column filtered_column(const Record& record, const InverseFilter& filter, VectorView polynomial,
                       VectorView gains) {
  Vector column;
  Vector misfit;
  Vector errors;
  for (const Run& run : record.runs) {
    record.misfit(record.readings, run, polynomial, gains, misfit);
    filter.solve(misfit, {}, errors);
    column.insert(column.end(), errors.begin(), errors.end());
  }
  return column;
}

}  // namespace

solve::Frame first_guess(const Record& record, const Context& context) {
  const std::size_t order = record.order;
  const std::size_t count = record.coordinate_count();
  const Column ones = Column::constant(1, record.readings.size());
  Vector polynomial = solve::unit_vector(order + 1, 0);
  solve::Frame frame;
  for (int round = 0; round < most_rounds; ++round) {
    context.check_cancelled();
    const InverseFilter filter(polynomial, record.longest_run);
    solve::Strips strips{.bound = ones};
    for (std::size_t j = 0; j <= count; ++j) {
      const Vector unit = solve::unit_vector(count + 1, j, j == 0 ? 1 : -1);
      (j == 0 ? strips.outputs : strips.regressors.emplace_back()) = filtered_column(
          record, filter, VectorView(unit).first(order + 1), VectorView(unit).subspan(order + 1));
    }
    solve::Frame next = solve::least_squares(strips, ones, std::vector<Rounding>(count), context);
    if (round > 0 && !std::isfinite(solve::norm(next.origin))) break;
    frame = std::move(next);
    Vector step =
        std::exchange(polynomial, polynomial_of(VectorView(frame.origin).first(order), 0));
    solve::add_scaled(step, -1, polynomial);
    if (!(solve::norm(step) > settled_step)) break;
  }
  return frame;
}

}  // namespace hullfit::search::output_error
