#include "inverse_filter.hpp"

#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::analysis {
namespace {

constexpr std::size_t most_entries = 400'000;
/// G ends once what it would still pass on is below this share of its entry's peak and of 1.
constexpr double negligible_tail = 1e-4;
/// A response past this size has run off, and following it further would only overflow.
constexpr double largest_entry = 1e120;
/// A direction that adds less than this to ‖E‖₁ is not worth a split.
constexpr double negligible_share = 1e-3;

}  // namespace

InverseFilter::InverseFilter(const LinearSystem& system, const std::vector<Form>& forms,
                             std::size_t parameter_count, std::size_t longest_run)
    : system_(system), forms_(forms), m_(system.size()) {
  find_response(longest_run);
  span_ = std::min(length_ + system.longest_feedback(), longest_run);
  find_modes(parameter_count);
}

double& InverseFilter::entry(std::size_t lag, std::size_t row, std::size_t column) {
  return response_[(lag * m_ + row) * m_ + column];
}

// From G·A = I. Columns go against the outputs' order, so that terms with no lag find theirs done.
void InverseFilter::find_response(std::size_t longest_run) {
  std::vector<std::vector<std::size_t>> by_source(m_);
  double feedback_size = 1;
  for (std::size_t t = 0; t < forms_.size(); ++t) {
    by_source[system_.feedback[t].from].push_back(t);
    if (system_.feedback[t].from == system_.feedback[t].to)
      feedback_size += std::abs(forms_[t].value);
  }
  const std::size_t longest = std::min(longest_run, most_entries / (m_ * m_) + 1);
  const std::size_t memory = system_.longest_feedback();
  Vector peaks(m_ * m_);
  bool has_run_off = false;
  for (std::size_t last_large = 0;
       length_ < longest && length_ <= last_large + memory && !has_run_off; ++length_) {
    response_.resize((length_ + 1) * m_ * m_);
    for (auto from = system_.order.rbegin(); from != system_.order.rend(); ++from) {
      for (std::size_t i = 0; i < m_; ++i) {
        double value = length_ == 0 && i == *from ? 1 : 0;
        for (const std::size_t t : by_source[*from]) {
          const LinearSystem::Feedback& term = system_.feedback[t];
          if (term.lag <= length_) value += entry(length_ - term.lag, i, term.to) * forms_[t].value;
        }
        has_run_off = has_run_off || !(std::abs(value) <= largest_entry);
        entry(length_, i, *from) = std::abs(value) <= largest_entry ? value : 0;
        double& peak = peaks[i * m_ + *from];
        peak = std::max(peak, std::abs(value));
        if (std::abs(value) * feedback_size > negligible_tail * std::min(peak, 1.0))
          last_large = length_;
      }
    }
  }
}

Vector InverseFilter::shape_of(const LinearSystem::Feedback& term) {
  Vector shape(span_ * m_);
  for (std::size_t lag = 0; lag < length_ && lag + term.lag < span_; ++lag) {
    for (std::size_t i = 0; i < m_; ++i) shape[(lag + term.lag) * m_ + i] = entry(lag, i, term.to);
  }
  return shape;
}

// Gram–Schmidt on the terms' shapes, which are nearly parallel for a slow system. Bounding each
// coefficient by itself would lose the cancellation between them.
void InverseFilter::find_modes(std::size_t parameter_count) {
  const double rounding = 2 * solve::double_error(2 * forms_.size());
  for (std::size_t t = 0; t < forms_.size(); ++t) {
    if (forms_[t].deviation == 0) continue;
    const LinearSystem::Feedback& term = system_.feedback[t];
    Form change = forms_[t];
    change.value = 0;
    const auto add_to = [&](Mode& mode, double weight) {
      mode.amount.add(weight, change);
      mode.slack += rounding * size_product(std::abs(weight), change.deviation);
    };
    Vector rest = shape_of(term);
    for (Mode& mode : modes_) {
      if (mode.from != term.from) continue;
      const double weight = solve::dot(rest, mode.shape);
      solve::add_scaled(rest, -weight, mode.shape);
      add_to(mode, weight);
    }
    const double length = solve::norm(rest);
    if (length == 0) continue;
    for (double& each : rest) each /= length;
    add_to(modes_.emplace_back(Mode{term.from, std::move(rest), Combination(parameter_count)}),
           length);
  }
}

Matrix InverseFilter::directions() const {
  Matrix all;
  for (const Mode& mode : modes_) all.push_back(mode.amount.direction());
  return all;
}

Vector InverseFilter::defect(std::size_t from) {
  Vector values(span_ * m_);
  for (std::size_t lag = 0; lag < length_; ++lag) {
    for (std::size_t i = 0; i < m_; ++i) values[lag * m_ + i] = -entry(lag, i, from);
  }
  values[from] += 1;
  Vector sizes(values.size());
  std::ranges::transform(values, sizes.begin(), [](double value) { return std::abs(value); });
  for (std::size_t t = 0; t < forms_.size(); ++t) {
    if (system_.feedback[t].from != from) continue;
    const Vector shape = shape_of(system_.feedback[t]);
    for (std::size_t at = 0; at < shape.size(); ++at) {
      values[at] += shape[at] * forms_[t].value;
      sizes[at] += size_product(std::abs(shape[at]), forms_[t].size());
    }
  }
  const double rounding = 2 * solve::double_error(2 * forms_.size());
  for (std::size_t at = 0; at < values.size(); ++at)
    values[at] = std::abs(values[at]) + rounding * sizes[at];
  return values;
}

InverseFilter::Kernels InverseFilter::bound(Probe& probe) {
  Kernels kernels{std::vector<Kernel>(m_ * m_), std::vector<Kernel>(m_ * m_)};
  for (std::size_t from = 0; from < m_; ++from) {
    Vector sizes = defect(from);
    for (Mode& mode : modes_) {
      if (mode.from != from) continue;
      const Interval amount = mode.amount.range(probe);
      mode.width = amount.width();
      for (std::size_t at = 0; at < sizes.size(); ++at)
        sizes[at] += size_product(std::abs(mode.shape[at]), amount.magnitude() + mode.slack);
    }
    for (std::size_t i = 0; i < m_; ++i) {
      Vector deviation(span_);
      Vector residual(length_);
      for (std::size_t lag = 0; lag < span_; ++lag)
        deviation[lag] = size_bound(sizes[lag * m_ + i], 2 * forms_.size());
      for (std::size_t lag = 0; lag < length_; ++lag) residual[lag] = std::abs(entry(lag, i, from));
      kernels.of_deviation[i * m_ + from] = Kernel(std::move(deviation));
      kernels.of_residual[i * m_ + from] = Kernel(std::move(residual));
    }
  }
  probe.cover().add_work(
      static_cast<double>(span_ * m_ * (100 * m_ + forms_.size() * (20 + 3 * modes_.size()))));
  return kernels;
}

Vector InverseFilter::loosest_direction(const Vector& deviations) const {
  Vector loosest;
  double greatest = negligible_share;
  for (const Mode& mode : modes_) {
    double share = 0;
    for (std::size_t at = 0; at < mode.shape.size(); ++at) {
      const double ratio = deviations[mode.from] / deviations[at % m_];
      share += std::abs(mode.shape[at]) * (std::isnormal(ratio) ? ratio : 1);
    }
    if (!(share * mode.width > greatest)) continue;
    greatest = share * mode.width;
    loosest = mode.amount.direction();
  }
  return loosest;
}

}  // namespace hullfit::analysis
