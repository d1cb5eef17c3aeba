#include "sample_pool.hpp"

#include <array>

namespace hullfit::search {
namespace {

/// The work starts from this many evenly spaced samples, and more for each parameter and outlier.
constexpr std::size_t least_samples = 24;
constexpr std::size_t samples_per_parameter = 2;
/// The record is cut into this many stretches, and the worst sample of each may be taken on.
constexpr std::size_t stretch_count = 16;
/// Up to this many samples are simply judged, all of them.
constexpr std::size_t short_record = 2048;
/// Of a longer one, about that many are tried before a screen is made, since most points fail
/// there. A screen reaches this many times as far as the points visited lie apart…
constexpr double screen_reach = 2;
/// …and is made anew, smaller, once it clears less than this share of the samples.
constexpr double least_cleared_share = 0.8;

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

SampleList SamplePool::screened(const Box& box, double level, bool needs_proof) {
  if (!screen_ || !screen_->covers(box)) {
    Box wide = box;
    for (std::size_t j = 0; j < box.size(); ++j) {
      const double reach = screen_reach * visited_[j].width();
      wide[j] = {box[j].lower - reach, box[j].upper + reach};
    }
    screen_.emplace(rows_, is_bounded(wide) ? wide : box, context_);
    work_ += screen_->work();
  }
  const std::size_t before = screen_->work();
  SampleList suspects = screen_->suspects(box, level, needs_proof);
  work_ += screen_->work() - before;
  if (static_cast<double>(suspects.size()) >
      (1 - least_cleared_share) * static_cast<double>(rows_.sample_count())) {
    screen_.reset();
    visited_ = box;
  }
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

  visited_ = visited_.empty() ? box : hull(std::move(visited_), box);
  if (!screen_ || !screen_->covers(box)) {
    const auto [more, has_grown] = judge_others(every(count / short_record + 1, count), level);
    if (has_grown) return misses + more > allowed ? misses + more : count_misses(box, allowed);
  }
  // A screen knows nothing of what uncertain inputs allow, so it would clear too few.
  if (!rows_.uncertain_inputs.empty()) return misses + judge_others(every(1, count), level).first;
  return misses + judge_others(screened(box, level, misses <= allowed), level).first;
}

}  // namespace hullfit::search
