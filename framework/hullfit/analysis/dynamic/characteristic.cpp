#include "characteristic.hpp"

#include <hullfit/solve/roots.hpp>

#include "forms.hpp"

namespace hullfit::analysis {

using namespace expression;

namespace {

constexpr std::size_t most_expansion_steps = 20'000;
constexpr std::size_t most_order_with_poles = 120;

/// Writes out det(I − feedback) over a group of outputs, a row at a time.
class Determinant {
 public:
  Determinant(const LinearSystem& system, std::vector<std::size_t> group)
      : system_(system), group_(std::move(group)), is_taken_(group_.size()) {}

  std::optional<Characteristic> expand() && {
    expand(0, nullptr, false, 0);
    if (steps_ > most_expansion_steps) return std::nullopt;
    Characteristic characteristic;
    // Terms with no lag form no loop, so the 1 is the only product that has none.
    for (auto& [lag, terms] : terms_) characteristic[lag] = sum_of_terms(std::move(terms));
    return characteristic;
  }

 private:
  void expand(std::size_t row, const Expression& product, bool is_negative, std::size_t lag) {
    if (++steps_ > most_expansion_steps) return;
    if (row == group_.size()) {
      if (product)
        terms_[lag].push_back(is_negative ? make_operation(Operation::negate, {product}) : product);
      return;
    }
    bool sign = is_negative;
    for (std::size_t column = 0; column < group_.size(); ++column) {
      if (is_taken_[column]) continue;
      is_taken_[column] = true;
      if (column == row) expand(row + 1, product, sign, lag);
      for (const LinearSystem::Feedback& term : system_.feedback) {
        if (term.to != group_[row] || term.from != group_[column]) continue;
        expand(row + 1,
               product ? make_operation(Operation::multiply, {product, term.coefficient})
                       : term.coefficient,
               !sign, lag + term.lag);
      }
      is_taken_[column] = false;
      sign = !sign;
    }
  }

  const LinearSystem& system_;
  std::vector<std::size_t> group_;
  std::vector<bool> is_taken_;
  std::map<std::size_t, std::vector<Expression>> terms_;
  std::size_t steps_ = 0;
};

}  // namespace

std::optional<std::vector<Characteristic>> characteristics_of(const LinearSystem& system) {
  std::vector<std::vector<bool>> sources;
  sources.reserve(system.size());
  for (std::size_t i = 0; i < system.size(); ++i) sources.push_back(system.sources_of(i));
  std::vector<Characteristic> factors;
  for (std::size_t i = 0; i < system.size(); ++i) {
    std::vector<std::size_t> group;
    for (std::size_t j = 0; j < system.size(); ++j) {
      if (sources[i][j] && sources[j][i]) group.push_back(j);
    }
    if (group.front() != i) continue;
    std::optional<Characteristic> factor = Determinant(system, std::move(group)).expand();
    if (!factor) return std::nullopt;
    if (!factor->empty()) factors.push_back(std::move(*factor));
  }
  return factors;
}

Poles poles_of(const Characteristic& characteristic, VectorView point) {
  const std::size_t order = characteristic.rbegin()->first;
  if (order > most_order_with_poles) return {};
  Vector coefficients(order);
  for (const auto& [lag, coefficient] : characteristic)
    coefficients[lag - 1] = value_at(coefficient, point);
  return solve::roots_of(coefficients);
}

}  // namespace hullfit::analysis
