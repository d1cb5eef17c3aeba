#include "sample_pool.hpp"

#include <array>
#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::search {
namespace {

/// The work starts from this many evenly spaced samples, and more for each parameter and outlier.
constexpr std::size_t least_samples = 24;
constexpr std::size_t samples_per_parameter = 2;
/// The record is cut into this many stretches, and the worst sample of each may be taken on.
constexpr std::size_t stretch_count = 16;
/// Up to this many samples are all judged. Of a longer record, about so many are tried before a
/// screen is made, since most points fail there.
constexpr std::size_t short_record = 2048;
/// The first screen lets each parameter move some error by this share of its bound.
constexpr double first_reach = 0.5;
/// The next reaches this many times as far as a point has strayed from it. One that has left as
/// many samples to judge as a new one would cost is made this many times smaller.
constexpr double reach_factor = 3;
constexpr std::size_t passes_for_a_screen = 3;

SampleList every(std::size_t stride, std::size_t count) {
  SampleList samples;
  samples.reserve(count / stride + 1);
  for (std::size_t k = 0; k < count; k += stride) samples.push_back(k);
  return samples;
}

}  // namespace

SamplePool::SamplePool(const FunctionRows& rows, std::size_t parameter_count,
                       const Context& context)
    : rows_(rows), points_(rows), context_(context), is_in_use_(rows.sample_count()) {
  const std::size_t count = rows.sample_count();
  const std::size_t taken =
      std::min(count, least_samples + samples_per_parameter * parameter_count *
                                          (std::min(rows.outliers, count) + 1));
  for (std::size_t i = 0; i < taken; ++i)
    take_on(i * (count - 1) / std::max<std::size_t>(taken - 1, 1));
}

void SamplePool::take_on(std::size_t sample) {
  if (!is_in_use_.at(sample)) samples_.push_back(sample);
  is_in_use_[sample] = true;
}

std::pair<std::size_t, bool> SamplePool::judge_others(const SampleList& samples, double level) {
  using Judged = std::pair<double, std::size_t>;
  std::array<Judged, stretch_count> worst;
  worst.fill({level, no_sample});
  const std::size_t stretch = rows_.sample_count() / stretch_count + 1;
  std::size_t misses = 0;
  for (const std::size_t sample : samples) {
    if (is_in_use_[sample]) continue;
    const auto [is_proved, size] = points_.judge(sample);
    if (!is_proved) ++misses;
    const double rank = is_proved ? size : std::max(size, 1.0);
    if (Judged& slot = worst[sample / stretch]; rank > slot.first) slot = {rank, sample};
  }
  // Of samples that hold, only the very worst is needed: it decides how deep the point lies.
  const std::size_t before = samples_.size();
  const double largest = std::ranges::max(worst).first;
  for (const auto& [rank, sample] : worst) {
    if (sample != no_sample && (rank >= 1 || rank == largest)) take_on(sample);
  }
  return {misses, samples_.size() > before};
}

Vector SamplePool::units_at(const Box& box) {
  Vector point(box.size());
  std::ranges::transform(box, point.begin(), &Interval::midpoint);
  Vector units(box.size());
  for (const std::size_t sample : samples_) {
    Vector gradient(box.size());
    points_.residual(sample * rows_.output_count(), point, gradient);
    for (std::size_t j = 0; j < units.size(); ++j)
      units[j] = std::max(units[j], std::abs(gradient[j]));
  }
  for (double& unit : units) unit = unit > 0 ? 1 / unit : 0;
  return units;
}

SampleList SamplePool::screened(const Box& box, double level, bool needs_proof) {
  const bool is_too_wide = suspect_count_ > passes_for_a_screen * rows_.sample_count();
  if (!screen_ || is_too_wide || !screen_->covers(box)) {
    if (!screen_) reach_ = solve::scaled(units_at(box), first_reach);
    Box wide = box;
    for (std::size_t j = 0; j < box.size(); ++j) {
      if (is_too_wide) {
        reach_[j] /= reach_factor;
      } else if (screen_) {
        reach_[j] = std::max(reach_[j],
                             reach_factor * std::abs(box[j].lower - screen_->box()[j].midpoint()));
      }
      wide[j] = {box[j].lower - reach_[j], box[j].upper + reach_[j]};
    }
    screen_.emplace(rows_, is_bounded(wide) ? wide : box, context_);
    work_ += screen_->work();
    suspect_count_ = 0;
  }
  const std::size_t before = screen_->work();
  SampleList suspects = screen_->suspects(box, level, needs_proof);
  work_ += screen_->work() - before;
  suspect_count_ += suspects.size();
  return suspects;
}

std::size_t SamplePool::count_misses(const Box& box, std::size_t allowed) {
  points_.set_box(box);
  std::size_t misses = 0;
  Vector sizes;
  sizes.reserve(samples_.size());
  for (const std::size_t sample : samples_) {
    const auto [is_proved, size] = points_.judge(sample);
    if (!is_proved) ++misses;
    sizes.push_back(size);
  }
  std::ranges::sort(sizes, std::greater<>());
  const double level = allowed < sizes.size() ? sizes[allowed] : 0;
  const std::size_t count = rows_.sample_count();
  if (count <= short_record) return misses + judge_others(every(1, count), level).first;

  if (!screen_ || !screen_->covers(box)) {
    const auto [more, has_grown] = judge_others(every(count / short_record + 1, count), level);
    if (has_grown) return misses + more > allowed ? misses + more : count_misses(box, allowed);
  }
  // A screen knows nothing of what uncertain inputs allow, so it would clear too few.
  if (!rows_.uncertain_inputs.empty()) return misses + judge_others(every(1, count), level).first;
  return misses + judge_others(screened(box, level, misses <= allowed), level).first;
}

}  // namespace hullfit::search
