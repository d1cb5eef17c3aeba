#include "inverse_filter.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/roots.hpp>
#include <utility>

namespace hullfit::search::output_error {
namespace {

using Complex = std::complex<double>;

/// A leading coefficient below this share of the largest stands for a root at infinity.
constexpr double negligible_coefficient = 1e-10;
/// The echo that `gain_for` may leave out.
constexpr double gain_cutoff = 1e-6;

/// Π (1 − root·q⁻¹), for roots that are real or come in conjugate pairs.
Vector with_roots(const std::vector<Complex>& roots) {
  std::vector<Complex> product{1};
  for (const Complex root : roots) {
    product.emplace_back(0);
    for (std::size_t i = product.size() - 1; i > 0; --i) product[i] -= root * product[i - 1];
  }
  Vector real(product.size());
  std::ranges::transform(product, real.begin(), [](Complex each) { return each.real(); });
  return real;
}

/// Divides by a polynomial in place, in the order of the iterators. The entries before `first` are
/// left as they are, and serve as history.
template <typename Values, typename Coefficients>
void divide(const Values& values, std::size_t first, std::size_t count,
            const Coefficients& coefficients, std::size_t degree) {
  const double scale = 1 / coefficients[0];
  if (degree == 0 && scale == 1) return;
  for (auto p = static_cast<std::ptrdiff_t>(first); p < static_cast<std::ptrdiff_t>(count); ++p) {
    double value = values[p];
    for (auto i = std::min(static_cast<std::ptrdiff_t>(degree), p); i > 0; --i)
      value -= coefficients[i] * values[p - i];
    values[p] = scale == 1 ? value : value * scale;
  }
}

std::size_t echo_length(const Vector& polynomial, double cutoff, std::size_t longest) {
  const std::size_t degree = polynomial.size() - 1;
  Vector echo{1};
  std::size_t quiet = 0;
  while (quiet < degree && echo.size() <= longest) {
    double value = 0;
    for (std::size_t i = 1; i <= std::min(degree, echo.size()); ++i)
      value -= polynomial[i] * echo[echo.size() - i];
    echo.push_back(value / polynomial[0]);
    quiet = std::abs(echo.back()) < cutoff ? quiet + 1 : 0;
  }
  return echo.size() - 1;
}

}  // namespace

Vector convolve(VectorView a, VectorView b) {
  Vector product(a.size() + b.size() - 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) product[i + j] += a[i] * b[j];
  }
  return product;
}

InverseFilter::InverseFilter(VectorView polynomial, std::size_t longest) : longest_(longest) {
  double largest = 0;
  for (const double each : polynomial) largest = std::max(largest, std::abs(each));
  std::size_t lead = 0;
  while (std::abs(polynomial[lead]) < negligible_coefficient * largest) ++lead;
  const Vector monic = solve::scaled(polynomial.subspan(lead), 1 / polynomial[lead]);

  std::vector<Complex> inside;
  std::vector<Complex> reflected(lead);
  for (const Complex root : solve::roots_of(VectorView(monic).subspan(1))) {
    const bool is_tame = std::abs(root) <= 1 + 1 / static_cast<double>(longest);
    (is_tame ? inside : reflected).push_back(is_tame ? root : 1.0 / root);
  }
  // Unfactored, the polynomial is kept to its last digit.
  if (reflected.empty() || inside.size() + reflected.size() + 1 != polynomial.size()) {
    forward_ = monic;
    backward_ = solve::unit_vector(lead + 1, lead, polynomial[lead]);
    return;
  }
  forward_ = with_roots(inside);
  backward_ = with_roots(reflected);
  std::ranges::reverse(backward_);
  const Vector product = convolve(forward_, backward_);
  backward_ =
      solve::scaled(backward_, solve::dot(product, polynomial) / solve::dot(product, product));
}

InverseFilter InverseFilter::damped(double damping) const {
  InverseFilter filter = *this;
  double factor = 1;
  for (double& each : filter.forward_) each *= std::exchange(factor, factor * (1 - damping));
  factor = 1;
  for (std::size_t i = filter.backward_.size(); i-- > 0;)
    filter.backward_[i] *= std::exchange(factor, factor * (1 - damping));
  return filter;
}

void InverseFilter::solve(VectorView right, VectorView edges, Vector& errors) const {
  const std::size_t early = forward_order();
  const std::size_t late = order() - early;
  errors.resize(right.size() + order());
  for (std::size_t i = 0; i < order(); ++i)
    errors[i < early ? i : right.size() + i] = edges.empty() ? 0 : edges[i];
  std::ranges::copy(right, errors.begin() + static_cast<std::ptrdiff_t>(early));
  divide(errors.begin(), early, errors.size() - late, forward_.begin(), early);
  divide(errors.rbegin(), late, errors.size(), backward_.rbegin(), late);
}

Vector InverseFilter::solve_transposed(Vector weights) const {
  const std::size_t early = forward_order();
  const std::size_t late = order() - early;
  weights.resize(weights.size() - late);
  divide(weights.begin(), 0, weights.size(), backward_.rbegin(), late);
  weights.erase(weights.begin(), weights.begin() + static_cast<std::ptrdiff_t>(early));
  divide(weights.rbegin(), 0, weights.size(), forward_.begin(), early);
  return weights;
}

InverseFilter::Reach InverseFilter::reach(double cutoff) const {
  return {echo_length(forward_, cutoff, longest_),
          echo_length({backward_.rbegin(), backward_.rend()}, cutoff, longest_)};
}

Vector InverseFilter::impulse_response(Reach reach) const {
  Vector response;
  solve(solve::unit_vector(reach.before + reach.after + 1, reach.before), {}, response);
  return response;
}

// Let g be the computed response and c∗g = δ + d. Then e = g∗r′ solves the equations if
// r′ + d∗r′ = r, which has a solution with max|r′| ≤ max|r| / (1 − Σ|d|). Only those lags of d
// count that a run is long enough to feel.
double InverseFilter::gain_for(VectorView polynomial, double distance) const {
  const Reach echo = reach(gain_cutoff);
  const Vector response = impulse_response(echo);
  const std::size_t impulse = echo.before + order();
  solve::Wide size = 0;
  for (const double each : response) size += std::abs(each);
  solve::Wide defect = 0;
  for (std::size_t p = impulse - std::min(impulse, longest_ - 1);
       p < std::min(response.size() + order(), impulse + longest_); ++p) {
    solve::Wide value = p == impulse ? -1 : 0;
    for (std::size_t i = 0; i <= std::min(order(), p); ++i) {
      if (p - i < response.size())
        value += static_cast<solve::Wide>(polynomial[i]) * response[p - i];
    }
    defect += std::abs(value);
  }
  solve::Wide length = 0;
  for (const double each : polynomial) length += std::abs(each);
  const solve::Wide growth = 1 + solve::wide_error(response.size() + order());
  defect = growth * (defect + distance * size + solve::wide_error(order()) * (1 + length * size));
  return defect < 1 ? solve::round_up(growth * size / (1 - defect)) : infinity;
}

}  // namespace hullfit::search::output_error
