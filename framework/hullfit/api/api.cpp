#include <hullfit/api/api.hpp>
#include <hullfit/host/run.hpp>
#include <hullfit/host/yaml.hpp>

namespace hullfit {

std::shared_ptr<const SetEstimator> load_estimator(
    const std::string& name, const std::vector<std::filesystem::path>& plugin_folders) {
  const host::Registry registry(plugin_folders);
  try {
    return registry.at({name, "load_estimator"}).estimator;
  } catch (const InputError& error) {
    std::string message = error.what();
    for (const std::string& warning : registry.warnings()) message += "\n" + warning;
    throw InputError(message);
  }
}

Value run_pipeline(const std::filesystem::path& pipeline, const Context& context) {
  host::Run run{host::parse_pipeline(host::load_yaml(pipeline))};
  run.dataset =
      host::build_dataset(run.pipeline, host::load_table(run.pipeline.data, context), context);
  const host::Plan plan =
      host::plan_run(run.pipeline, run.dataset, host::Registry(run.pipeline.plugin_path));
  run.outcomes = host::run_steps(plan.steps, run.dataset, {.saved_sets = true}, context);
  return host::to_value(run);
}

std::shared_ptr<const Set> load_saved_set(
    const std::filesystem::path& result, const std::string& estimator,
    const std::vector<std::filesystem::path>& plugin_folders) {
  return host::SavedResult::load(result).estimate(estimator, host::Registry(plugin_folders)).set;
}

}  // namespace hullfit
