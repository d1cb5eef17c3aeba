#include <hullfit/analysis/tracking.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/clipped_set.hpp>
#include <hullfit/solve/online_hull.hpp>
#include <numeric>

namespace hullfit::analysis {
namespace {

// With no window, these bound the samples that are kept. Dropping one can only widen a set.

/// Thinning starts at this many, and comes again whenever they have doubled.
constexpr std::size_t least_thinned = 256;
/// Thinning leaves at most so many where the feasible set is a polytope that stands still…
constexpr std::size_t most_shaping_samples = 10'000;
/// …and so many otherwise.
constexpr std::size_t most_other_samples = 1'000;

bool honours_prior(const SetEstimator& estimator) {
  return std::ranges::count(estimator.declaration().honours, Assumption::prior) > 0;
}

/// Whether each sample is a strip that holds by itself.
bool has_strips(const Problem& problem) {
  return problem.noise_bound() && !problem.energy_bound() && !problem.nonlinear() &&
         !problem.output_error();
}

std::vector<std::size_t> last_indices(std::size_t count, std::size_t total) {
  std::vector<std::size_t> indices(std::min(count, total));
  std::iota(indices.begin(), indices.end(), total - indices.size());
  return indices;
}

}  // namespace

Tracking::Tracking(const SetEstimator& estimator, Options options, TrackRules rules,
                   Context context)
    : estimator_(estimator),
      options_(std::move(options)),
      rules_(std::move(rules)),
      context_(std::move(context)),
      span_{.now = rules_.earlier_row, .has_earlier_set = rules_.earlier_set != nullptr},
      answer_{rules_.drift.limits, true},
      next_thinning_(least_thinned) {
  if (rules_.updates_in_place)
    online_ = static_cast<const OnlineEstimator*>(estimator.extension(online_extension));
  const StandardArithmetic standard;
  if (!settle()) throw InputError("the prior and the prior set have no point in common");
}

bool Tracking::update(const HeldSample& sample) {
  const StandardArithmetic standard;
  if (!rules_.window && held_.size() >= next_thinning_) thin();
  const Span before = span_;
  const std::size_t held_before = held_.size();
  try {
    const bool fits = take(sample);
    for (; span_.first > 0; --span_.first) held_.pop_front();
    return fits;
  } catch (...) {
    span_ = before;
    held_.resize(held_before);
    fit_.reset();
    throw;
  }
}

void Tracking::advance_to(std::size_t row) {
  if (fit_ && !rules_.drift.rates.empty() && !fit_->age(row - span_.now)) fit_.reset();
  span_.now = row;
  if (!rules_.window) return;
  if (span_.has_earlier_set && row - rules_.earlier_row >= *rules_.window) {
    span_.has_earlier_set = false;
    fit_.reset();
  }
  for (; kept_count() > 0 && row - held_[span_.first].data_row() >= *rules_.window; ++span_.first) {
    if (fit_ && !fit_->drop_oldest()) fit_.reset();
  }
}

bool Tracking::take(const HeldSample& sample) {
  advance_to(sample.data_row());
  held_.push_back(sample);
  if (fit_ && !fit_->add(sample.source(), sample.index)) fit_.reset();
  if (settle()) return true;
  const auto begin_anew = [&](std::size_t first) { span_ = {.now = span_.now, .first = first}; };
  if (rules_.on_conflict == OnConflict::restart) {
    begin_anew(held_.size() - 1);
    if (settle()) return false;
  }
  held_.pop_back();
  if (settle()) return false;
  // An outer method may see a conflict among earlier samples only now.
  begin_anew(held_.size());
  settle();
  return false;
}

bool Tracking::settle_in_place() {
  std::optional<Box> box = fit_ ? fit_->bounds() : std::nullopt;
  if (box && box->size() != answer_.bounds.size())
    throw std::runtime_error("the online fit's bounds have the wrong size");
  if (box) box = intersect(std::move(*box), rules_.drift.limits);
  if (!box || is_empty(*box)) {
    fit_.reset();
    return false;
  }
  if (!std::ranges::all_of(*box, [](Interval side) { return side.lower <= side.upper; }))
    throw std::runtime_error("the online fit's bounds hold NaN");
  Answer answer{std::move(*box), fit_->is_certified()};
  if (auto set = fit_->set())
    answer.estimate = {.set = std::move(set), .certified = answer.certified};
  answer_ = std::move(answer);
  ++in_place_count_;
  return true;
}

bool Tracking::settle() {
  if (settle_in_place()) return true;
  // While the set is unbounded, a new fit would most likely give up at once.
  if (online_ != nullptr && kept_count() > rules_.outliers && is_bounded(answer_.bounds)) {
    const Problem problem = *samples().problem;
    if (!is_empty(problem.prior()))
      fit_ = online_->start(problem, options_, rules_.drift, context_);
    if (settle_in_place()) return true;
  }
  Estimate estimate = refit();
  if (!estimate.set) return false;
  Box box = intersect(estimate.set->bounds(), prior_now());
  if (is_empty(box)) return false;
  answer_ = {std::move(box), estimate.certified, std::move(estimate)};
  return true;
}

Box Tracking::prior_now() const {
  if (span_.carried.empty()) return rules_.drift.limits;
  return intersect(drifted(span_.carried, rules_.drift, span_.now - span_.carried_row),
                   rules_.drift.limits);
}

std::shared_ptr<const Set> Tracking::earlier_set_now() const {
  if (!span_.has_earlier_set) return nullptr;
  return drifted(rules_.earlier_set, rules_.drift, span_.now - rules_.earlier_row);
}

model::Samples Tracking::samples() const {
  if (kept_count() == 0) return {};
  model::Samples joined =
      join_samples({held_.begin() + static_cast<std::ptrdiff_t>(span_.first), held_.end()},
                   rules_.drift, span_.now);
  joined.problem->set_prior(prior_now())
      .set_prior_set(earlier_set_now())
      .set_outlier_count(std::min(rules_.outliers, kept_count() - 1))
      .set_constraints(rules_.constraints);
  return joined;
}

Estimate Tracking::from_priors() const {
  const std::shared_ptr<const Set> earlier = earlier_set_now();
  return {.set = earlier ? sets::clip(earlier, prior_now())
                         : std::make_shared<sets::BoxSet>(prior_now()),
          .certified = true};
}

Estimate Tracking::refit() const {
  if (kept_count() <= rules_.outliers) return from_priors();
  return estimator_.estimate(*samples().problem, options_, context_);
}

const Estimate& Tracking::estimate() {
  if (!answer_.estimate) {
    const StandardArithmetic standard;
    answer_.estimate = refit();
    // Only a set that is all rounding can be found empty the second time.
    if (!answer_.estimate->set) {
      answer_.estimate = {.set = std::make_shared<sets::BoxSet>(answer_.bounds),
                          .certified = answer_.certified};
    }
  }
  return *answer_.estimate;
}

void Tracking::keep_only(const std::vector<std::size_t>& samples) {
  if (samples.size() == held_.size()) return;
  std::deque<HeldSample> kept;
  for (const std::size_t sample : samples) kept.push_back(held_[sample]);
  span_.thinned += held_.size() - kept.size();
  held_ = std::move(kept);
  fit_.reset();
}

void Tracking::thin() {
  const bool is_constant = estimator_.declaration().meaning == Meaning::constant;
  const bool can_carry = is_constant && honours_prior(estimator_) && answer_.certified;
  const bool drifts = !rules_.drift.rates.empty();
  const Problem problem = *samples().problem;
  const bool is_polytope = is_constant && has_strips(problem) && problem.regressor_bounds().empty();
  const std::size_t most = is_polytope && !drifts ? most_shaping_samples : most_other_samples;
  const auto carry = [&] {
    if (!can_carry) return;
    span_.carried = answer_.bounds;
    span_.carried_row = span_.now;
  };
  if (is_polytope && !drifts) {
    keep_only(solve::shaping_samples(problem, context_));
  } else if (can_carry && has_strips(problem)) {
    carry();
    // The newest keep the problem larger than its count of outliers.
    std::vector<std::size_t> kept;
    for (std::size_t i = 0; i < held_.size(); ++i) {
      if (i + rules_.outliers + 1 >= held_.size() ||
          !is_implied(held_[i], span_.carried, rules_.drift, span_.now))
        kept.push_back(i);
    }
    keep_only(kept);
  }
  if (held_.size() > most) {
    carry();
    span_.has_forgotten = true;
    // Rows fade at different rates, so one that is idle now may matter later. Little is lost.
    if (is_polytope && drifts) keep_only(solve::shaping_samples(*samples().problem, context_));
    keep_only(last_indices(std::max(most / 2, rules_.outliers + 1), held_.size()));
  }
  next_thinning_ = std::max(least_thinned, 2 * held_.size());
}

}  // namespace hullfit::analysis
