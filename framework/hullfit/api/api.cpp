#include <hullfit/api/api.hpp>
#include <hullfit/api/job.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>

namespace hullfit {
namespace {

std::optional<data::Table> table_of(std::string source, const NamedColumns& columns) {
  if (columns.empty()) return std::nullopt;
  std::vector<std::string> names;
  std::vector<Vector> values;
  for (const auto& [name, column] : columns) {
    names.push_back(name);
    Vector& cells = values.emplace_back(column.size());
    for (std::size_t row = 0; row < cells.size(); ++row) cells[row] = column[row];
  }
  return data::Table::from_values(std::move(source), std::move(names), std::move(values));
}

Value result_of(host::Node pipeline, host::Tables tables, const Context& context) {
  return host::to_value(api::run({.pipeline = std::move(pipeline),
                                  .tables = std::move(tables),
                                  .extras = {.saved_sets = true}},
                                 context));
}

}  // namespace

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
  const StandardArithmetic standard;
  return result_of(host::load_yaml(pipeline), {}, context);
}

Value run_in_memory(const Value& pipeline, const NamedColumns& data, const NamedColumns& validation,
                    const Context& context) {
  const StandardArithmetic standard;
  const auto origin = host::make_origin("the pipeline");
  return result_of(pipeline.is_text() ? host::parse_yaml(pipeline.text(), origin)
                                      : host::Node::from_value(pipeline, origin),
                   {table_of("the data", data), table_of("the validation data", validation)},
                   context);
}

std::shared_ptr<const Set> load_saved_set(
    const std::filesystem::path& result, const std::string& estimator,
    const std::vector<std::filesystem::path>& plugin_folders) {
  const StandardArithmetic standard;
  return host::SavedResult::load(result).estimate(estimator, host::Registry(plugin_folders)).set;
}

}  // namespace hullfit
