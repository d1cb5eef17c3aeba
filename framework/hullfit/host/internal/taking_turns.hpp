#pragma once

#include <algorithm>
#include <hullfit/sdk/online.hpp>
#include <mutex>

namespace hullfit::host {

/// An estimator that holds a lock during each call, and so keeps the SDK's promise of one thread at
/// a time.
class TakingTurns final : public SetEstimator, public OnlineEstimator {
 public:
  TakingTurns(std::shared_ptr<const SetEstimator> inner, std::shared_ptr<std::recursive_mutex> turn)
      : SetEstimator(inner->declaration()), inner_(std::move(inner)), turn_(std::move(turn)) {}

  const void* extension(std::string_view name) const override {
    const std::scoped_lock turn(*turn_);
    const void* found = inner_->extension(name);
    return found != nullptr && name == online_extension ? static_cast<const OnlineEstimator*>(this)
                                                        : found;
  }

  std::unique_ptr<OnlineFit> start(const Problem& problem, const Options& options,
                                   const Drift& drift, const Context& context) const override {
    const std::scoped_lock turn(*turn_);
    return static_cast<const OnlineEstimator*>(inner_->extension(online_extension))
        ->start(problem, options, drift, context);
  }

 protected:
  Estimate do_estimate(const Problem& problem, const Options& options,
                       const Context& context) const override {
    const std::scoped_lock turn(*turn_);
    Estimate estimate = inner_->estimate(problem, options, context);
    // Both `estimate`s end the notes with one for each bound that is not used.
    for (const Assumption stated : stated_assumptions(problem)) {
      if (std::ranges::count(declaration().honours, stated) == 0) estimate.notes.pop_back();
    }
    return estimate;
  }

  std::shared_ptr<const Set> do_load_set(const Value& saved) const override {
    const std::scoped_lock turn(*turn_);
    return inner_->load_set(saved);
  }

  std::optional<std::string> do_refusal(const Problem& problem,
                                        const Options& options) const override {
    const std::scoped_lock turn(*turn_);
    return inner_->refusal(problem, options);
  }

 private:
  std::shared_ptr<const SetEstimator> inner_;
  std::shared_ptr<std::recursive_mutex> turn_;
};

}  // namespace hullfit::host
