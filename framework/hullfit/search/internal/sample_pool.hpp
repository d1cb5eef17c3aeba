#pragma once

#include "row_points.hpp"
#include "screen.hpp"

namespace hullfit::search {

/// The few samples that a search works on, and the proof that a point explains all the others too.
/// Those that it does not explain join the few.
class SamplePool {
 public:
  /// `rows` must outlive it.
  SamplePool(const FunctionRows& rows, std::size_t parameter_count, const Context& context);

  /// In the order in which they were taken on.
  const std::vector<std::size_t>& samples() const { return samples_; }
  void take_on(std::size_t sample);
  /// As `Condition::count_misses_on`.
  std::size_t count_misses(const Box& box, std::size_t allowed);

  std::size_t work() const { return work_ + points_.work(); }

 private:
  /// How many of the samples that are not in use are missed. Takes on the worst of those with an
  /// error above `level`, and says whether there were any.
  std::pair<std::size_t, bool> judge_others(const SampleList& samples, double level);
  /// For each parameter, the step that moves some error by its bound; 0 if none does.
  Vector units_at(const Box& box);
  /// The samples of a long record that may matter at this box.
  SampleList screened(const Box& box, double level, bool needs_proof);

  const FunctionRows& rows_;
  RowPoints points_;
  Context context_;
  std::vector<std::size_t> samples_;
  std::vector<bool> is_in_use_;
  std::optional<Screen> screen_;
  /// How far it reaches along each parameter, and how many samples it has failed to clear.
  Vector reach_;
  std::size_t suspect_count_ = 0;
  std::size_t work_ = 0;
};

}  // namespace hullfit::search
