#include <fmt/format.h>

#include <hullfit/api/job.hpp>
#include <hullfit/api/parameter_notes.hpp>
#include <hullfit/host/audit.hpp>
#include <hullfit/host/least_squares.hpp>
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

/// A name that was taken for what it is not may be the true cause of an error.
template <typename Work>
auto with_notes_on_error(const std::vector<std::string>& notes, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    if (notes.empty()) throw;
    throw InputError(fmt::format("{}. {}", error.what(), fmt::join(notes, " ")));
  }
}

}  // namespace

host::Pipeline pipeline_of(const Request& request) {
  host::Node tree = request.pipeline;
  if (request.finds_parameters) set_parameters(tree, {"?"});
  return host::parse_pipeline(std::move(tree), request.tables);
}

std::vector<std::string> find_parameters(host::Pipeline& pipeline, const host::Tables& tables,
                                         const data::Table& table) {
  model::ModelSpec spec = pipeline.model;
  for (const auto& prior : pipeline.prior) spec.parameters.push_back(prior.name);
  const std::vector<std::string> parameters = model::find_parameters(spec, table);
  const std::string reading = fmt::format(
      "the columns are {}, which leaves {}", text::list_names(table.names()),
      parameters.empty() ? "no parameter" : text::list_names(parameters) + " as parameters");
  if (parameters.empty())
    throw InputError(fmt::format("the equation has nothing to estimate: {}", reading));
  host::Node tree = pipeline.tree;
  set_parameters(tree, parameters);
  pipeline = host::parse_pipeline(std::move(tree), tables);
  try {
    return describe_found_parameters(pipeline.model, model::Model::bind(pipeline.model, {}, table),
                                     table);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} ({})", error.what(), reading));
  }
}

Job::Job(Request request) : request_(std::move(request)), run_{pipeline_of(request_)} {}

data::Table Job::load(const Context& context) {
  const StandardArithmetic standard;
  data::Table table = host::load_table(run_.pipeline.data, context);
  std::vector<std::string> notes;
  if (request_.finds_parameters) {
    notes = find_parameters(run_.pipeline, request_.tables, table);
    hints_ = hints_on_names(notes, model::Model::bind(run_.pipeline.model, {}, table), table);
  }
  run_.dataset = with_notes_on_error(
      hints_, [&] { return host::build_dataset(run_.pipeline, table, context); });
  std::ranges::copy(notes, std::back_inserter(run_.dataset.notes));
  if (request_.extras.saved_sets || request_.extras.scores)
    run_.ranges = host::ranges_of(run_.dataset.model, run_.dataset.problem(), table);
  return table;
}

std::vector<std::filesystem::path> Job::plugin_folders() const {
  std::vector<std::filesystem::path> folders = request_.plugin_folders;
  folders.insert(folders.end(), run_.pipeline.plugin_path.begin(), run_.pipeline.plugin_path.end());
  return folders;
}

host::Registry Job::registry() const {
  return host::Registry(plugin_folders(), {}, request_.embedding);
}

const host::Plan& Job::plan(const host::Registry& registry, const host::Guard& guard) {
  plan_ = with_notes_on_error(hints_, [&] {
    return request_.is_comparison ? host::plan_comparison(run_.pipeline, run_.dataset, registry,
                                                          guard, request_.all_methods)
                                  : host::plan_run(run_.pipeline, run_.dataset, registry, guard);
  });
  run_.refusals = plan_.refusals;
  return plan_;
}

void Job::estimate(const Context& context, const host::Guard& guard) {
  host::Extras extras = request_.extras;
  extras.scores = extras.scores || request_.is_comparison;
  run_.outcomes = host::run_steps(plan_.steps, run_.dataset, extras, context, guard);
  host::audit(run_, context, guard);
  host::add_least_squares(run_.dataset, run_.outcomes, context);
  // With no intervals to show, nothing else would name the parameters.
  if (!hints_.empty() && std::ranges::count(run_.dataset.notes, hints_.front()) == 0 &&
      std::ranges::count(run_.outcomes, host::Status::ok, &host::Outcome::status) == 0)
    run_.dataset.notes.push_back(hints_.front());
}

host::Run run(Request request, const Context& context) {
  Job job(std::move(request));
  job.load(context);
  job.plan(job.registry());
  job.estimate(context);
  return std::move(job).run();
}

}  // namespace hullfit::api
