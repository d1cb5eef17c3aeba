#pragma once

#include <hullfit/search/condition.hpp>

#include "filtered_record.hpp"

namespace hullfit::search::output_error {

/// Finds the errors that a point seems to make too large through one filter, and the cuts for them.
/// The record and the enclosure must outlive it.
class CutFinder {
 public:
  /// Through this filter, each error may seem larger by `excess` times its radius.
  CutFinder(const Record& record, const Enclosure& enclosure, FilteredRecord filtered,
            double excess);

  /// Appends a few cuts that the point breaks. Returns the work that it took.
  std::size_t separate(VectorView point, std::vector<Cut>& cuts);

 private:
  /// Errors whose weighted sum seems to be too large by a factor.
  struct Suspect {
    double factor = 0;
    const Run* run = nullptr;
    std::vector<EdgeEffect::Term> terms;
  };

  /// Among `errors_`, which are the run's.
  void add_suspects(const Run& run, EdgeEffect::Minimax& fit, std::vector<Suspect>& suspects);

  const Record& record_;
  const Enclosure& enclosure_;
  FilteredRecord filtered_;
  /// The readings, less the middles of their errors' ranges.
  Vector outputs_;
  /// The size that each error may seem to have.
  Vector bounds_;
  /// The last for each run.
  std::vector<EdgeEffect::Minimax> fits_;
  Vector misfit_;
  Vector errors_;
};

}  // namespace hullfit::search::output_error
