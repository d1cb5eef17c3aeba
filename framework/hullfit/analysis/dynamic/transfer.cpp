#include "transfer.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>

namespace hullfit::analysis {
namespace {

constexpr std::size_t most_centering_directions = 6;
/// A solution in doubles is raised by this share before it is checked as an upper bound.
constexpr double inflation = 1e-6;

Complex delay(double frequency, double lag) { return std::polar(1.0, -frequency * lag); }

/// How far a product of a delay and two other numbers may be off, as a share of its size.
double delay_error(double frequency, double lag) {
  return (2 * std::abs(frequency * lag) + 16) * unit_roundoff;
}

/// The equations at one point, solved in ordinary arithmetic.
struct Solution {
  /// Of A, row after row.
  std::vector<Complex> inverse;
  std::vector<Complex> outputs;
};

Solution solve_at(const LinearSystem& system, VectorView feedback, VectorView drives,
                  double frequency) {
  const std::size_t m = system.size();
  // A complex matrix as the real one [Re −Im; Im Re].
  Vector real(4 * m * m);
  const auto add = [&](std::size_t i, std::size_t j, Complex value) {
    real[i * 2 * m + j] += value.real();
    real[(m + i) * 2 * m + m + j] += value.real();
    real[i * 2 * m + m + j] -= value.imag();
    real[(m + i) * 2 * m + j] += value.imag();
  };
  for (std::size_t i = 0; i < m; ++i) add(i, i, 1);
  for (std::size_t t = 0; t < feedback.size(); ++t) {
    const LinearSystem::Feedback& term = system.feedback[t];
    add(term.to, term.from, -feedback[t] * delay(frequency, static_cast<double>(term.lag)));
  }
  if (solve::invert(real, 2 * m) == 0) std::ranges::fill(real, std::nan(""));
  Solution solution{{}, std::vector<Complex>(m)};
  for (std::size_t i = 0; i < m; ++i) {
    for (std::size_t j = 0; j < m; ++j)
      solution.inverse.emplace_back(real[i * 2 * m + j], real[(m + i) * 2 * m + j]);
  }
  for (std::size_t t = 0; t < drives.size(); ++t) {
    const LinearSystem::Drive& term = system.drives[t];
    const Complex value = drives[t] * delay(frequency, static_cast<double>(term.lag));
    for (std::size_t i = 0; i < m; ++i)
      solution.outputs[i] += solution.inverse[i * m + term.to] * value;
  }
  return solution;
}

Vector values_of(const std::vector<Form>& forms) {
  Vector values;
  for (const Form& form : forms) values.push_back(form.value);
  return values;
}

/// A complex function of the parameters, to first order.
struct ComplexCombination {
  Combination real;
  Combination imaginary;
};

void add(ComplexCombination& sum, Complex weight, const Form& form, double relative_error) {
  const double error = relative_error * std::abs(weight);
  sum.real.add(weight.real(), form, error);
  sum.imaginary.add(weight.imag(), form, error);
}

double size_of(Interval real, Interval imaginary) {
  return size_bound(std::hypot(real.magnitude(), imaginary.magnitude()), 2);
}

/// Sizes D > M·D + L, which prove that d = L + E·d has |d| ≤ D wherever |E| ≤ M. Empty if none are
/// found.
Vector deviation_bounds(const Vector& sizes_of_e, const Vector& sizes_of_l) {
  const std::size_t m = sizes_of_l.size();
  Vector inverse = solve::scaled(sizes_of_e, -1);
  for (std::size_t i = 0; i < m; ++i) inverse[i * m + i] += 1;
  if (!std::isfinite(solve::norm(inverse)) || solve::invert(inverse, m) == 0) return {};
  Vector raised = sizes_of_l;
  for (double& size : raised)
    size = size * (1 + inflation) + 1e10 * expression::least_exact_product;
  const auto row = [m](const Vector& matrix, std::size_t i) {
    return VectorView(matrix).subspan(i * m, m);
  };
  Vector bounds(m);
  for (std::size_t i = 0; i < m; ++i) bounds[i] = solve::dot(row(inverse, i), raised);
  for (std::size_t i = 0; i < m; ++i) {
    const double image = size_bound(solve::dot(row(sizes_of_e, i), bounds) + sizes_of_l[i], m);
    if (!(bounds[i] > 0 && bounds[i] > image)) return {};
  }
  return bounds;
}

}  // namespace

PointTransfer::PointTransfer(const LinearSystem& system, VectorView point) : system_(system) {
  for (const auto& term : system.feedback) feedback_.push_back(value_at(term.coefficient, point));
  for (const auto& term : system.drives) drives_.push_back(value_at(term.coefficient, point));
}

Complex PointTransfer::at(double frequency) const {
  return solve_at(system_, feedback_, drives_, frequency).outputs.front();
}

CellTransfer::CellTransfer(const LinearSystem& system, Probe& probe)
    : system_(system), probe_(probe) {
  for (const auto& term : system.feedback) feedback_.push_back(Form::of(term.coefficient, probe));
  for (const auto& term : system.drives) drives_.push_back(Form::of(term.coefficient, probe));
}

TransferEnclosure CellTransfer::at(double frequency) {
  const std::size_t m = system_.size();
  const Combination zero(probe_.reach().size());
  auto [inverse, outputs] = solve_at(system_, values_of(feedback_), values_of(drives_), frequency);
  if (!std::isfinite(std::abs(std::accumulate(outputs.begin(), outputs.end(), inverse.front())))) {
    // At a pole of the centre nothing is proved, but any numbers still show where to split.
    std::ranges::fill(inverse, 1);
    std::ranges::fill(outputs, 0);
  }
  const Form one = Form::constant(1);
  std::vector<ComplexCombination> l(m, {zero, zero});
  std::vector<ComplexCombination> e(m * m, {zero, zero});
  for (std::size_t i = 0; i < m; ++i) {
    add(e[i * m + i], 1, one, 0);
    for (std::size_t j = 0; j < m; ++j) {
      add(e[i * m + j], -inverse[i * m + j], one, 0);
      add(l[i], -inverse[i * m + j] * outputs[j], one, delay_error(0, 0));
    }
    for (std::size_t t = 0; t < feedback_.size(); ++t) {
      const LinearSystem::Feedback& term = system_.feedback[t];
      const auto lag = static_cast<double>(term.lag);
      const Complex weight = inverse[i * m + term.to] * delay(frequency, lag);
      add(e[i * m + term.from], weight, feedback_[t], delay_error(frequency, lag));
      add(l[i], weight * outputs[term.from], feedback_[t], delay_error(frequency, lag));
    }
    for (std::size_t t = 0; t < drives_.size(); ++t) {
      const auto lag = static_cast<double>(system_.drives[t].lag);
      add(l[i], inverse[i * m + system_.drives[t].to] * delay(frequency, lag), drives_[t],
          delay_error(frequency, lag));
    }
  }
  probe_.cover().add_work(
      static_cast<double>(m * (2000 + 200 * (feedback_.size() + drives_.size()))));

  const Combination& real = l.front().real;
  const Combination& imaginary = l.front().imaginary;
  TransferEnclosure enclosure{outputs.front(), real.direction(), imaginary.direction()};
  const double own = size_of(expression::around(real.value(), real.radius()),
                             expression::around(imaginary.value(), imaginary.radius()));
  Vector sizes_of_l;
  for (const auto& each : l)
    sizes_of_l.push_back(size_of(each.real.range(probe_), each.imaginary.range(probe_)));
  Vector sizes_of_e;

  for (std::size_t at = 0; at < e.size(); ++at) {
    const std::array parts{&e[at].real, &e[at].imaginary};
    const std::array ranges{parts[0]->range(probe_), parts[1]->range(probe_)};
    sizes_of_e.push_back(size_of(ranges[0], ranges[1]));
    const double ratio = sizes_of_l[at % m] / sizes_of_l[at / m];
    for (std::size_t part = 0; part < 2; ++part) {
      const double share = ranges[part].width() * (std::isnormal(ratio) ? ratio : 1);
      if (!(share > enclosure.looseness) || std::isinf(share) ||
          parts[part]->direction() == zero.direction())
        continue;
      enclosure.looseness = share;
      enclosure.loosest = parts[part]->direction();
    }
  }
  if (!is_bounded(probe_.cell().box) && std::isinf(own)) enclosure.loosest.clear();
  if (const Vector bounds = deviation_bounds(sizes_of_e, sizes_of_l); !bounds.empty())
    enclosure.radius = size_bound(own + solve::dot(VectorView(sizes_of_e).first(m), bounds), m);
  return enclosure;
}

void center_on_feedback(const LinearSystem& system, const Matrix& curved_axes, Probe& probe) {
  Matrix directions = curved_axes;
  if (directions.empty()) {
    // Their sum is A(1), on which the low frequencies hang.
    Combination sum(probe.reach().size());
    for (const auto& term : system.feedback) {
      const Form form = Form::of(term.coefficient, probe);
      sum.add(1, form);
      if (directions.size() == most_centering_directions) continue;
      Combination alone(probe.reach().size());
      alone.add(1, form);
      directions.push_back(alone.direction());
    }
    if (directions.size() > 1) directions.push_back(sum.direction());
  }
  probe.center_on(std::move(directions));
}

}  // namespace hullfit::analysis
