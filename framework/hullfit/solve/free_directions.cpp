#include <hullfit/expression/null_space.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/free_directions.hpp>

namespace hullfit::solve {
namespace {

using expression::point;

/// `made_orthogonal` gives up rather than keep fewer bits than this.
constexpr int least_kept_bits = 16;

/// A ratio is recognised if it is within `ratio_tolerance` of a fraction with at most this
/// denominator. Few ratios come so near one by chance.
constexpr double most_denominator = 1e6;
constexpr double ratio_tolerance = 1e-13;

/// The odd whole number m in ±m·2ᵉ, for a number that is not zero.
std::uint64_t odd_part(double number) {
  int exponent = 0;
  const auto bits = static_cast<std::uint64_t>(std::abs(std::frexp(number, &exponent)) * 0x1p53);
  return bits >> std::countr_zero(bits);
}

bool is_orthogonal_to_all(VectorView normal, const Matrix& directions) {
  return std::all_of(directions.begin(), directions.end(),
                     [&](const Vector& each) { return expression::is_orthogonal(normal, each); });
}

/// The denominator of a fraction near `ratio`, by continued fractions; 0 if there is none.
double denominator_of(double ratio) {
  double before = 0;
  double denominator = 1;
  for (double rest = std::abs(ratio); denominator <= most_denominator;) {
    const double numerator = ratio * denominator;
    if (std::abs(numerator - std::round(numerator)) <= ratio_tolerance * std::abs(numerator))
      return denominator;
    rest = 1 / (rest - std::floor(rest));
    before = std::exchange(denominator, std::floor(rest) * denominator + before);
  }
  return 0;
}

}  // namespace

std::vector<Box> null_directions(const Problem& problem, const std::vector<std::size_t>& parameters,
                                 const Context& context) {
  if (const NullDirectionFinder& finder = problem.null_direction_finder())
    return finder(problem, parameters, context);
  const auto is_short = [&](std::size_t j) {
    const Column& column = problem.regressors()[j];
    return std::all_of(column.data(), column.data() + (column.is_constant() ? 1 : column.size()),
                       expression::is_short_decimal);
  };
  if (!problem.has_stated_rounding() &&
      std::all_of(parameters.begin(), parameters.end(), is_short)) {
    const auto typed = [&](std::size_t row, std::size_t j) {
      return expression::Exact::shortest_decimal(problem.regressors()[j][row]);
    };
    return expression::null_space({problem.row_count(), problem.parameter_count(), typed},
                                  parameters, context);
  }
  const auto is_exact = [&](std::size_t row, std::size_t j) {
    const Rounding rounding = problem.regressor_rounding()[j];
    return !problem.has_stated_rounding() ||
           (rounding.absolute == 0 &&
            (rounding.relative == 0 || problem.regressors()[j][row] == 0));
  };
  const expression::ExactMatrix regressors{
      .row_count = problem.row_count(),
      .column_count = problem.parameter_count(),
      .entry =
          [&](std::size_t row, std::size_t j) {
            return is_exact(row, j) ? expression::Exact(problem.regressors()[j][row])
                                    : expression::Exact::unknown(std::to_string(j), {});
          },
      .scaled_entry =
          [&](std::size_t row, std::size_t j) {
            return is_exact(row, j) ? problem.regressors()[j][row] : std::nan("");
          }};
  return expression::null_space(regressors, parameters, context);
}

void prove_free_axes(Frame& frame, const Problem& problem, const Context& context) {
  const std::size_t n = frame.origin.size();
  Vector sizes(n);
  for (const Vector& axis : frame.free_axes()) {
    for (std::size_t j = 0; j < n; ++j) sizes[j] = std::max(sizes[j], std::abs(axis[j]));
  }
  std::vector<std::size_t> suspects;
  for (std::size_t j = 0; j < n; ++j) {
    const std::vector<Column>& bounds = problem.regressor_bounds();
    if (sizes[j] > 0 && (bounds.empty() || bounds[j].is_zero())) suspects.push_back(j);
  }
  if (suspects.empty()) return;
  frame.null_directions = null_directions(problem, suspects, context);
  if (!frame.is_proved()) return;
  for (std::size_t k = frame.rank; k < n; ++k) {
    Vector axis;
    // The solver wants about the old length, and a power of two keeps the axis exact.
    double length = infinity;
    for (const Interval entry : frame.null_directions[k - frame.rank]) {
      const std::size_t j = axis.size();
      axis.push_back(entry.midpoint());
      if (axis[j] != 0) length = std::min(length, sizes[j] / std::abs(axis[j]));
    }
    frame.axes[k] = scaled(axis, std::isnormal(length) ? std::ldexp(1.0, std::ilogb(length)) : 1);
  }
}

std::vector<Box> as_boxes(const Matrix& directions) {
  std::vector<Box> boxes;
  for (const Vector& direction : directions) {
    Box& box = boxes.emplace_back();
    for (const double entry : direction) box.push_back(point(entry));
  }
  return boxes;
}

std::optional<Vector> as_point(const Box& direction) {
  Vector entries;
  for (const Interval entry : direction) {
    if (entry.lower != entry.upper) return std::nullopt;
    entries.push_back(entry.lower);
  }
  return entries;
}

bool is_orthogonal(VectorView normal, const Box& direction) {
  Vector entries(normal.size());
  for (std::size_t j = 0; j < normal.size(); ++j) {
    if (normal[j] != 0 && direction[j].lower != direction[j].upper) return false;
    entries[j] = direction[j].lower;
  }
  return expression::is_orthogonal(normal, entries);
}

std::optional<std::vector<std::size_t>> pivots_of(const std::vector<Box>& directions) {
  std::vector<std::size_t> movers(directions.empty() ? 0 : directions.front().size());
  for (const Box& direction : directions) {
    for (std::size_t j = 0; j < movers.size(); ++j) movers[j] += direction[j] == point(0) ? 0 : 1;
  }
  std::vector<std::size_t> pivots;
  for (const Box& direction : directions) {
    // Dividing by the entry with the fewest bits is the likeliest to be exact.
    std::uint64_t least = UINT64_MAX;
    pivots.emplace_back();
    for (std::size_t j = 0; j < movers.size(); ++j) {
      if (movers[j] > 1 || direction[j].contains(0) || !direction[j].is_bounded()) continue;
      if (odd_part(direction[j].lower) > least) continue;
      least = odd_part(direction[j].lower);
      pivots.back() = j;
    }
    if (least == UINT64_MAX) return std::nullopt;
  }
  return pivots;
}

// If the other entries are multiples of every pivot's odd part, on a grid that is coarse enough,
// then the pivot's entry −Σ xⱼvⱼ/v_pivot is a double.
std::optional<Vector> made_orthogonal(VectorView normal, const Matrix& directions) {
  Vector result(normal.begin(), normal.end());
  if (is_orthogonal_to_all(result, directions)) return result;
  const auto pivots = pivots_of(as_boxes(directions));
  if (!pivots) return std::nullopt;
  std::uint64_t multiple = 1;
  Vector sizes(normal.size());
  for (std::size_t k = 0; k < directions.size(); ++k) {
    const std::uint64_t odd = odd_part(directions[k][(*pivots)[k]]);
    if (std::bit_width(multiple) + std::bit_width(odd) > 62) return std::nullopt;
    multiple = std::lcm(multiple, odd);
    const auto terms = static_cast<double>(wide_dot(normal, directions[k]).size);
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      if (directions[k][j] != 0) sizes[j] = std::max(sizes[j], terms / std::abs(directions[k][j]));
    }
  }
  const auto unit = static_cast<double>(multiple);
  for (int bits = 52 - std::ilogb(unit); bits >= least_kept_bits; bits -= 2) {
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      if (!std::isnormal(sizes[j])) continue;
      const double step = std::ldexp(unit, std::ilogb(sizes[j]) - std::ilogb(unit) - bits);
      result[j] = std::round(normal[j] / step) * step;
    }
    for (std::size_t k = 0; k < directions.size(); ++k) {
      const std::size_t pivot = (*pivots)[k];
      result[pivot] = 0;
      result[pivot] =
          static_cast<double>(-wide_dot(result, directions[k]).value / directions[k][pivot]);
    }
    if (is_orthogonal_to_all(result, directions)) return result;
  }
  return std::nullopt;
}

Vector aligned_with(VectorView normal, const Matrix& directions) {
  const bool is_near = std::none_of(directions.begin(), directions.end(), [&](const Vector& each) {
    return changes_along(normal, each);
  });
  return (is_near ? made_orthogonal(normal, directions) : std::nullopt)
      .value_or(Vector(normal.begin(), normal.end()));
}

Vector in_whole_numbers(const Vector& direction) {
  double smallest = infinity;
  for (const double entry : direction) {
    if (entry != 0) smallest = std::min(smallest, std::abs(entry));
  }
  if (smallest == infinity) return direction;
  double multiple = 1;
  for (const double entry : direction) {
    multiple *= denominator_of(entry / smallest * multiple);
    if (multiple == 0 || multiple > most_denominator) return direction;
  }
  // A power of two keeps about the old length.
  const double length = std::ldexp(1.0, std::ilogb(smallest) - std::ilogb(multiple));
  Vector whole;
  for (const double entry : direction)
    whole.push_back(std::round(entry / smallest * multiple) * length);
  return whole;
}

}  // namespace hullfit::solve
