#include <fmt/core.h>

#include <hullfit/api/job.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::api {
namespace {

void set_parameters(host::Node& pipeline, const std::vector<std::string>& names) {
  if (pipeline.find("model") == nullptr) return;
  host::Node& model = pipeline.entry("model", pipeline.origin);
  if (model.find("equations") == nullptr) model.fail("the model needs 'equations'");
  model.entry("parameters", model.origin) = host::Node::from_value(names, model.origin);
}

}  // namespace

Job::Job(Request request) : request_(std::move(request)) {
  // A stand-in until the columns are known.
  if (request_.finds_parameters) set_parameters(request_.pipeline, {"?"});
  run_.pipeline = host::parse_pipeline(std::move(request_.pipeline), request_.tables);
}

void Job::load(const Context& context) {
  const StandardArithmetic standard;
  const data::Table table = host::load_table(run_.pipeline.data, context);
  if (request_.finds_parameters) find_parameters(table);
  run_.dataset = host::build_dataset(run_.pipeline, table, context);
  if (request_.extras.saved_sets || request_.extras.scores)
    run_.ranges = host::ranges_of(run_.dataset.model, run_.dataset.problem(), table);
}

void Job::find_parameters(const data::Table& table) {
  const std::vector<std::string> parameters = model::find_parameters(run_.pipeline.model, table);
  const std::string reading = fmt::format(
      "the columns are {}, which leaves {}", text::list_names(table.names()),
      parameters.empty() ? "no parameter" : text::list_names(parameters) + " as parameters");
  if (parameters.empty())
    throw InputError(fmt::format("the equation has nothing to estimate: {}", reading));
  host::Node tree = run_.pipeline.tree;
  set_parameters(tree, parameters);
  run_.pipeline = host::parse_pipeline(std::move(tree), request_.tables);
  try {
    model::Model::bind(run_.pipeline.model, {}, table);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} ({})", error.what(), reading));
  }
}

std::vector<std::filesystem::path> Job::plugin_folders() const {
  std::vector<std::filesystem::path> folders = request_.plugin_folders;
  folders.insert(folders.end(), run_.pipeline.plugin_path.begin(), run_.pipeline.plugin_path.end());
  return folders;
}

const host::Plan& Job::plan(const host::Registry& registry, const host::Guard& guard) {
  plan_ = (request_.is_comparison ? host::plan_comparison : host::plan_run)(
      run_.pipeline, run_.dataset, registry, guard);
  run_.refusals = plan_.refusals;
  return plan_;
}

void Job::estimate(const Context& context, const host::Guard& guard) {
  host::Extras extras = request_.extras;
  extras.scores = extras.scores || request_.is_comparison;
  run_.outcomes = host::run_steps(plan_.steps, run_.dataset, extras, context, guard);
}

host::Run run(Request request, const Context& context) {
  Job job(std::move(request));
  job.load(context);
  job.plan(host::Registry(job.plugin_folders()));
  job.estimate(context);
  return std::move(job).run();
}

}  // namespace hullfit::api
