// The box around the feasible set of every stride-th sample. Leaving samples out can only widen
// the set, so the box is a valid outer bound. Replace do_estimate with your own method.
#include <hullfit/sdk/plugin.hpp>
#include <hullfit/sets/box_set.hpp>
#include <hullfit/sets/estimator.hpp>
#include <hullfit/solve/consistency.hpp>
#include <hullfit/solve/region.hpp>

namespace {

using namespace hullfit;

Declaration declare() {
  const Option stride{
      .name = "stride",
      .help = "use one sample in this many",
      .types = {OptionType::integer},
      .default_value = 2,
      .range = {1, 1e9},
  };
  return {
      .name = "my-plugin",
      .summary = "a box around the feasible set of some of the samples",
      .meaning = Meaning::constant,
      // The host refuses a problem that states anything else.
      .honours = {Assumption::noise_bound, Assumption::several_outputs, Assumption::prior},
      .needs_one_of = {Assumption::noise_bound},
      .options = {stride},
  };
}

class Estimator final : public sets::Estimator {
 public:
  Estimator() : sets::Estimator(declare()) {}

 protected:
  Estimate do_estimate(const Problem& problem, const Options& options,
                       const Context& context) const override {
    std::vector<std::size_t> samples;
    for (std::size_t k = 0; k < problem.sample_count(); k += options["stride"].count()) {
      samples.push_back(k);
    }
    const solve::Hull hull = solve::make_polytope(problem.select(samples), context)->hull();

    Estimate estimate;
    estimate.certified = hull.certified;
    estimate.details.set("samples_used", samples.size());
    if (is_empty(hull.bounds)) {
      estimate.conflict = solve::find_conflict(problem, context);
    } else {
      estimate.set = std::make_shared<sets::BoxSet>(hull.bounds);
    }
    return estimate;
  }
};

}  // namespace

HULLFIT_PLUGIN(Estimator)
