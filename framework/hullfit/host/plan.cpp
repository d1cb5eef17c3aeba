#include <fmt/core.h>

#include <hullfit/analysis/linearization.hpp>
#include <hullfit/host/plan.hpp>
#include <hullfit/model/linearity.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::host {
namespace {

/// Stands in for a prior set that is still to be estimated.
class WholeSpace final : public Set {
 public:
  explicit WholeSpace(std::size_t dimension) : Set("whole-space", dimension) {}

 protected:
  double do_support(VectorView /*direction*/) const override { return infinity; }
  bool do_contains(VectorView /*point*/) const override { return true; }
  Value do_save() const override { return {}; }
};

Value typed_value(const Node& node, bool keep_text) {
  if (node.is_map()) return node.to_value();
  if (node.is_list()) {
    Value::List items;
    for (const Node& item : node.items) items.push_back(typed_value(item, false));
    return items;
  }
  if (node.is_null()) return {};
  if (keep_text) return node.text;
  if (const auto number = parse_number(node.text)) return *number;
  if (const auto flag = parse_flag(node.text)) return *flag;
  return node.text;
}

/// Whether a plugin takes models and constraints of this problem's form at all.
bool takes_form(const Plugin& plugin, const Problem& problem) {
  const auto honours = [&](Assumption assumption) {
    return std::ranges::count(plugin.declaration().honours, assumption) > 0;
  };
  const bool is_linear =
      !problem.nonlinear() && std::ranges::all_of(problem.constraints(), &Constraint::is_linear);
  return (is_linear || honours(Assumption::nonlinear)) &&
         (!problem.output_error() || honours(Assumption::output_error));
}

class Planner {
 public:
  Planner(const Dataset& dataset, const Registry& registry, const Guard& guard)
      : dataset_(dataset), registry_(registry), guard_(guard) {}

  Plan plan;

  /// Adds a step, or returns why it cannot run.
  std::optional<std::string> add(const EstimatorSpec& spec) {
    const Plugin& plugin = registry_.at(spec.plugin);
    Step step{spec.name, plugin, parse_options(spec.options, plugin.declaration())};
    if (spec.prior && !link_prior(step, *spec.prior)) {
      return fmt::format("its prior '{}' does not run", spec.prior->estimator.text);
    }
    std::optional<std::string> reason = refusal(step, spec.prior.has_value());
    if (!reason) plan.steps.push_back(std::move(step));
    return reason;
  }

  void add_or_record(const EstimatorSpec& spec) {
    if (auto reason = add(spec))
      plan.refusals.push_back({spec.name, spec.plugin.text, std::move(*reason)});
  }

  /// A sentence's end that points to the plugins which take the problem.
  std::string alternatives(const std::string& besides, bool with_prior) const {
    std::vector<std::string> names;
    std::string reasons;
    for (const Plugin& plugin : registry_.plugins()) {
      const Step step{"(trial) " + plugin.name(), plugin, Options(plugin.declaration().options)};
      if (plugin.name() == besides) continue;
      if (const std::optional<std::string> reason = refusal(step, with_prior)) {
        const Problem& problem = dataset_.problem();
        if (!besides.empty() && analysis::needs_search(problem) && takes_form(plugin, problem))
          reasons += fmt::format(" ({}: {})", plugin.name(), *reason);
        continue;
      }
      names.push_back(plugin.name() + (plugin.declaration().meaning == Meaning::varying
                                           ? " (varying parameters)"
                                           : ""));
    }
    return names.empty() ? "No other installed plugin accepts it" + reasons
                         : "Plugins that accept it: " + text::list_names(names);
  }

  /// Where the model is beyond most plugins, only the others' reasons are of use.
  std::vector<Refusal> telling_refusals() const {
    std::vector<Refusal> listed = plan.refusals;
    const auto is_beyond = [&](const Refusal& each) {
      return !takes_form(registry_.at({each.plugin, {}}), dataset_.problem());
    };
    if (!std::ranges::all_of(listed, is_beyond)) std::erase_if(listed, is_beyond);
    return listed;
  }

  std::string list_refusals() const {
    std::string list;
    for (const Refusal& each : telling_refusals())
      list += fmt::format("{}{}: {}", list.empty() ? "" : "; ", each.name, each.reason);
    return list.empty() ? "none is installed" : list;
  }

 private:
  /// A plugin that fails here counts as accepting, and fails again in its turn to run.
  std::optional<std::string> refusal(const Step& step, bool with_prior) const {
    Problem problem = dataset_.problem();
    std::optional<std::string> reason;
    attempt(guard_, step.label(), [&] {
      if (with_prior) problem.set_prior_set(known_prior(step));
      reason = step.plugin.estimator->refusal(problem, step.options);
    });
    return reason;
  }

  /// A set that is known by now to hold a step's prior: the saved one at the start of its chain.
  std::shared_ptr<const Set> known_prior(const Step& step) const {
    if (step.prior_step) return known_prior(plan.steps[*step.prior_step]);
    if (step.saved_prior) return step.saved_prior->set;
    return std::make_shared<WholeSpace>(dataset_.problem().parameter_count());
  }

  bool link_prior(Step& step, const PriorSpec& prior) const {
    Meaning meaning = Meaning::constant;
    if (prior.file) {
      meaning = step.saved_prior.emplace(load_saved_prior(prior)).meaning;
    } else {
      const auto found = std::find_if(plan.steps.begin(), plan.steps.end(), [&](const Step& each) {
        return each.name == prior.estimator.text;
      });
      if (found == plan.steps.end()) return false;
      step.prior_step = static_cast<std::size_t>(found - plan.steps.begin());
      meaning = found->plugin.declaration().meaning;
    }
    if (meaning == Meaning::varying && step.plugin.declaration().meaning == Meaning::constant) {
      prior.estimator.fail(
          fmt::format("this prior is a varying set, which does not bound a constant parameter, so "
                      "'{}' cannot use it",
                      step.name));
    }
    return true;
  }

  SavedEstimate load_saved_prior(const PriorSpec& prior) const {
    try {
      const SavedResult saved = SavedResult::load(*prior.file);
      if (saved.parameters() != dataset_.model.parameters) {
        throw InputError(fmt::format(
            "{} has the parameters {}, but the model has {}; they must agree, in order too",
            prior.file->string(), text::list_names(saved.parameters()),
            text::list_names(dataset_.model.parameters)));
      }
      return saved.estimate(prior.estimator.text, registry_, guard_);
    } catch (const InputError& error) {
      prior.estimator.fail(error.what());
    }
  }

  const Dataset& dataset_;
  const Registry& registry_;
  const Guard& guard_;
};

EstimatorSpec with_defaults(const Plugin& plugin) { return {plugin.name(), {plugin.name(), {}}}; }

const Option* method_option(const Plugin& plugin) {
  const std::vector<Option>& options = plugin.declaration().options;
  const auto found = std::ranges::find(options, "method", &Option::name);
  return found != options.end() && !found->choices.empty() ? &*found : nullptr;
}

/// The plugin with its defaults, and then if asked with each other method, as "NAME:METHOD".
std::vector<EstimatorSpec> variants_of(const Plugin& plugin, bool all_methods) {
  std::vector<EstimatorSpec> variants{with_defaults(plugin)};
  const Option* option = all_methods ? method_option(plugin) : nullptr;
  if (option == nullptr) return variants;
  for (const std::string& method : option->choices) {
    if (option->default_value == Value(method)) continue;
    EstimatorSpec& spec = variants.emplace_back(with_defaults(plugin));
    spec.name += ":" + method;
    spec.options = Node::from_value(Value::Map{{"method", method}}, make_origin(spec.name));
  }
  return variants;
}

bool have_one_method(const EstimatorSpec& a, const EstimatorSpec& b, const Plugin& plugin) {
  const auto method_of = [&](const EstimatorSpec& spec) {
    return parse_options(spec.options, plugin.declaration())["method"];
  };
  return method_option(plugin) == nullptr || method_of(a) == method_of(b);
}

}  // namespace

Options parse_options(const Node& node, const Declaration& declaration) {
  std::vector<std::string> names;
  names.reserve(declaration.options.size());
  for (const Option& option : declaration.options) names.push_back(option.name);
  if (!node.is_null()) node.require_keys("the options of " + declaration.name, names);
  Value given;
  for (const Option& option : declaration.options) {
    const Node* entry = node.find(option.name);
    if (entry == nullptr) continue;
    Value value = typed_value(*entry, true);
    if (find_fault(option, value)) value = typed_value(*entry, false);
    if (const auto fault = find_fault(option, value)) entry->fail(*fault);
    given.set(option.name, std::move(value));
  }
  return Options(declaration.options, given);
}

Plan plan_run(const Pipeline& pipeline, const Dataset& dataset, const Registry& registry,
              const Guard& guard) {
  Planner planner(dataset, registry, guard);
  for (const EstimatorSpec& spec : pipeline.estimators) {
    if (const auto reason = planner.add(spec)) {
      const bool is_for_term = reason->ends_with(name_of(Assumption::nonlinear));
      const std::string term =
          is_for_term ? fmt::format(", as in '{}'", nonlinear_term(pipeline.model, dataset.model))
                      : "";
      spec.plugin.fail(fmt::format("'{}' refuses this problem: {}{}. {}", spec.name, *reason, term,
                                   planner.alternatives(spec.plugin.text, spec.prior.has_value())));
    }
  }
  for (const Plugin& plugin : registry.plugins()) {
    if (planner.plan.steps.empty() && plugin.declaration().meaning == Meaning::constant)
      planner.add_or_record(with_defaults(plugin));
  }
  if (planner.plan.steps.empty()) {
    const std::vector<Refusal> telling = planner.telling_refusals();
    if (telling.size() == 1 && planner.plan.refusals.size() > 1) {
      throw InputError(fmt::format("{}: this is a problem for '{}', but {}",
                                   pipeline.tree.origin->name, telling[0].name, telling[0].reason));
    }
    throw InputError(fmt::format(
        "{}: no plugin for constant parameters accepts this problem ({}). {}",
        pipeline.tree.origin->name, planner.list_refusals(), planner.alternatives({}, false)));
  }
  return {std::move(planner.plan.steps)};
}

Plan plan_with_refusals(const Pipeline& pipeline, const Dataset& dataset, const Registry& registry,
                        const Guard& guard) {
  if (pipeline.estimators.empty()) return plan_run(pipeline, dataset, registry, guard);
  Planner planner(dataset, registry, guard);
  for (const EstimatorSpec& spec : pipeline.estimators) planner.add_or_record(spec);
  return std::move(planner.plan);
}

Plan plan_comparison(const Pipeline& pipeline, const Dataset& dataset, const Registry& registry,
                     const Guard& guard, bool all_methods) {
  Planner planner(dataset, registry, guard);
  const std::vector<EstimatorSpec>& named = pipeline.estimators;
  for (const EstimatorSpec& spec : named) planner.add_or_record(spec);
  for (const Plugin& plugin : registry.plugins()) {
    for (EstimatorSpec& spec : variants_of(plugin, all_methods)) {
      const auto stands_for_it = [&](const EstimatorSpec& each) {
        return each.plugin.text == plugin.name() && !each.prior &&
               (!all_methods || have_one_method(each, spec, plugin));
      };
      if (std::ranges::any_of(named, stands_for_it)) continue;
      while (std::ranges::count(named, spec.name, &EstimatorSpec::name) > 0)
        spec.name += " (default)";
      planner.add_or_record(spec);
    }
  }
  if (planner.plan.steps.empty()) {
    throw InputError(fmt::format("{}: no plugin accepts this problem ({})",
                                 pipeline.tree.origin->name, planner.list_refusals()));
  }
  return std::move(planner.plan);
}

}  // namespace hullfit::host
