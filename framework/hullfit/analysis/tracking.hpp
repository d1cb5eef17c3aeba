#pragma once

#include <deque>
#include <hullfit/analysis/history.hpp>

namespace hullfit::analysis {

enum class OnConflict { restart, skip, stop };

struct TrackRules {
  /// Only samples of the last so many data rows count.
  std::optional<std::size_t> window;
  /// Its limits are the prior.
  Drift drift;
  OnConflict on_conflict = OnConflict::restart;
  /// Among the samples that count.
  std::size_t outliers = 0;
  std::vector<Constraint> constraints;
  /// What earlier data showed, or null. It stands for a sample at `earlier_row`: it drifts, leaves
  /// the window, and goes at a restart.
  std::shared_ptr<const Set> earlier_set;
  std::size_t earlier_row = 0;
  /// False passes over the estimator's online extension.
  bool updates_in_place = true;
};

/// An estimator's answer about the parameters now, as samples arrive.
///
/// It keeps the samples that count, and fits them anew unless the estimator has an online fit that
/// can answer. With no window it drops, now and then, the samples that the others imply.
class Tracking {
 public:
  /// The estimator must outlive it.
  Tracking(const SetEstimator& estimator, Options options, TrackRules rules, Context context = {});

  /// Takes a sample of a later data row than the last. False if it conflicts with what is known;
  /// it is then left out, unless the rule is to restart. If this throws, the answer is as before.
  bool update(const HeldSample& sample);

  const TrackRules& rules() const { return rules_; }

  /// Within the prior, and never empty.
  const Box& bounds() const { return answer_.bounds; }
  bool is_certified() const { return answer_.certified; }
  /// The set behind the bounds, which may take a fit.
  const Estimate& estimate();
  /// The samples that are kept, with all assumptions. No problem if there are none.
  model::Samples samples() const;

  /// How many samples the answer rests on, and how many of those are kept.
  std::size_t sample_count() const { return span_.thinned + kept_count(); }
  std::size_t kept_count() const { return held_.size() - span_.first; }
  /// Whether samples that still shaped the set were dropped to bound the memory.
  bool has_forgotten() const { return span_.has_forgotten; }
  /// How many answers came from the estimator's online fit.
  std::size_t in_place_count() const { return in_place_count_; }

 private:
  /// What counts at one time. A copy undoes an update.
  struct Span {
    std::size_t now = 0;
    /// Held samples before this one no longer count.
    std::size_t first = 0;
    bool has_earlier_set = false;
    /// An earlier answer, which stands in for the samples that it implies. May be empty.
    Box carried;
    std::size_t carried_row = 0;
    std::size_t thinned = 0;
    bool has_forgotten = false;
  };

  struct Answer {
    Box bounds;
    bool certified = false;
    std::optional<Estimate> estimate;
  };

  void advance_to(std::size_t row);
  bool take(const HeldSample& sample);
  /// Finds the answer. False, with the old one kept, if the samples conflict.
  bool settle();
  bool settle_in_place();
  Estimate refit() const;
  Estimate from_priors() const;
  Box prior_now() const;
  std::shared_ptr<const Set> earlier_set_now() const;

  void thin();
  void keep_only(const std::vector<std::size_t>& samples);

  const SetEstimator& estimator_;
  const OnlineEstimator* online_ = nullptr;
  Options options_;
  TrackRules rules_;
  Context context_;
  std::deque<HeldSample> held_;
  Span span_;
  /// Null, or in step with the samples that count.
  std::unique_ptr<OnlineFit> fit_;
  Answer answer_;
  std::size_t next_thinning_;
  std::size_t in_place_count_ = 0;
};

}  // namespace hullfit::analysis
