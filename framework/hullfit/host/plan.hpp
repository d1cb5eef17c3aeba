#pragma once

// Which estimators will run, settled before any of them does.

#include <hullfit/host/dataset.hpp>
#include <hullfit/host/registry.hpp>
#include <hullfit/host/saved_result.hpp>

namespace hullfit::host {

struct Step {
  std::string name;
  Plugin plugin;
  Options options;
  /// The prior set is that of an earlier step, or a saved one, or neither.
  std::optional<std::size_t> prior_step;
  std::optional<SavedEstimate> saved_prior;

  /// For a `Guard`.
  std::string label() const { return "run " + name; }
};

struct Refusal {
  std::string name;
  std::string plugin;
  std::string reason;
};

struct Plan {
  std::vector<Step> steps;
  /// Only a comparison has any.
  std::vector<Refusal> refusals;
};

/// The pipeline's estimators or, if it names none, the preferred constant one that accepts the
/// problem. Throws `InputError` if one refuses.
Plan plan_run(const Pipeline& pipeline, const Dataset& dataset, const Registry& registry,
              const Guard& guard = {});

/// The same, but an estimator that the pipeline names may refuse.
Plan plan_with_refusals(const Pipeline& pipeline, const Dataset& dataset, const Registry& registry,
                        const Guard& guard = {});

/// The pipeline's estimators, then with its defaults each plugin that those run only in a chain or
/// not at all. With `all_methods`, the same for each value of a plugin's option `method`. Throws
/// `InputError` only if all refuse.
Plan plan_comparison(const Pipeline& pipeline, const Dataset& dataset, const Registry& registry,
                     const Guard& guard = {}, bool all_methods = false);

/// Types and checks an `options` block, which may be null.
Options parse_options(const Node& node, const Declaration& declaration);

}  // namespace hullfit::host
