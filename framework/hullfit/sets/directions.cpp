#include <hullfit/sets/directions.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <numbers>
#include <random>

namespace hullfit::sets {
namespace {

constexpr std::size_t most_directions = 200;
/// Each new direction is the one of so many random ones that is farthest from those taken.
constexpr int candidate_count = 400;
/// Centres the engine's 32 bits on zero, which no draw then equals.
constexpr double middle_draw = 0x1p31 - 0.5;

}  // namespace

Option directions_option() {
  return {.name = "directions",
          .help =
              "a matrix with a row for each parameter and a column for each direction, or a "
              "count of well-spread directions; by default the parameters' axes",
          .types = {OptionType::matrix, OptionType::integer},
          .range = {1, most_directions}};
}

std::optional<std::string> directions_fault(std::string_view option, const Value& value,
                                            std::size_t n, std::string_view unit) {
  const std::string name = "option '" + std::string(option) + "' ";
  const std::string each = " for each " + std::string(unit) + " (" + std::to_string(n) + ")";
  if (value.is_number() && value.count() < n)
    return name + "must count at least one direction" + each;
  if (!value.is_list()) return std::nullopt;
  if (value.list().size() != n) {
    return name + "has " + std::to_string(value.list().size()) + " rows, but needs one" + each +
           "; its columns are the directions";
  }
  if (value.list().front().list().size() > std::max(most_directions, n)) {
    return name + "has more than " + std::to_string(most_directions) + " directions";
  }
  return std::nullopt;
}

Matrix directions_from(const Value& value, std::size_t n) {
  if (value.is_null()) return solve::identity(n);
  if (value.is_number()) return spread_directions(value.count(), n);
  const Matrix rows = value.matrix();
  Matrix columns(rows.front().size());
  for (const Vector& row : rows) {
    for (std::size_t j = 0; j < row.size(); ++j) columns[j].push_back(row[j]);
  }
  return columns;
}

Matrix spread_directions(std::size_t count, std::size_t n) {
  Matrix directions = solve::identity(n);
  if (n == 1) return directions;
  if (n == 2) {
    directions.clear();
    for (std::size_t i = 0; i < count; ++i) {
      const double angle = std::numbers::pi * static_cast<double>(i) / static_cast<double>(count);
      directions.push_back({2 * i == count ? 0 : std::cos(angle), std::sin(angle)});
    }
  }
  // The engine's output is fixed by the standard; the distributions' is not.
  std::mt19937 engine(1);
  while (directions.size() < count) {
    Vector best;
    double least_overlap = infinity;
    for (int trial = 0; trial < candidate_count; ++trial) {
      Vector candidate(n);
      for (double& entry : candidate) entry = static_cast<double>(engine()) - middle_draw;
      candidate = solve::scaled(candidate, 1 / solve::norm(candidate));
      double overlap = 0;
      for (const Vector& taken : directions)
        overlap = std::max(overlap, std::abs(solve::dot(taken, candidate)));
      if (overlap >= least_overlap) continue;
      least_overlap = overlap;
      best = std::move(candidate);
    }
    directions.push_back(std::move(best));
  }
  return directions;
}

}  // namespace hullfit::sets
