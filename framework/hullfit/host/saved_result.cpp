#include <fmt/core.h>

#include <algorithm>
#include <hullfit/host/constants.hpp>
#include <hullfit/host/dynamics.hpp>
#include <hullfit/host/files.hpp>
#include <hullfit/host/json.hpp>
#include <hullfit/host/saved_result.hpp>
#include <hullfit/text/names.hpp>

#include "internal/sources.hpp"

namespace hullfit::host {
namespace {

std::vector<std::string> texts_of(const Value& list) {
  std::vector<std::string> texts;
  for (const Value& item : list.list()) texts.push_back(item.text());
  return texts;
}

void check_format(const Value& tree, const std::string& source) {
  const Value* format = tree.is_map() ? tree.find("format") : nullptr;
  if (format == nullptr || !format->is_number() || format->number() < 1) {
    throw InputError(source + " is not a hullfit result; 'hullfit run --json FILE' writes one");
  }
  if (format->number() > result_format) {
    throw InputError(fmt::format(
        "{} has format {}, newer than format {} that this release reads; upgrade hullfit", source,
        format->number(), result_format));
  }
}

data::Table table_of_names(const std::vector<std::string>& names) {
  return data::Table::of_names("the saved columns", names);
}

/// The model is bound to the columns that it had, since new data may lack the outputs.
model::Model model_of(const Value& tree, const std::vector<std::string>& columns,
                      const data::Table& table) {
  const auto origin = make_origin("the saved model");
  model::ModelSpec spec = parse_model(Node::from_value(tree.at("model"), origin));
  if (const Value* signals = tree.find("signals"))
    spec.signals = named_sources(Node::from_value(*signals, origin), "signals");
  if (const Value* constants = tree.find("constants")) spec.constants = parse_constants(*constants);
  model::Model model =
      model::Model::bind_again(spec, parse_noise(Node::from_value(tree.at("noise"), origin)).stated,
                               table_of_names(columns), table);
  if (model.parameters != texts_of(tree.at("parameters")))
    throw InputError("its parameters are not its model's");
  return model;
}

void check_entry(const Value& entry) {
  for (const char* key : {"name", "plugin", "status", "meaning"}) entry.at(key).text();
}

bool is_wrong(const Value& entry) {
  const Value* wrong = entry.find("wrong");
  return wrong != nullptr && *wrong == Value(true);
}

bool has_set(const Value& entry) {
  return !is_wrong(entry) &&
         (entry.at("status") == Value("ok") || entry.at("status") == Value("unbounded"));
}

/// Null also for a key that the release which wrote the result did not have.
const Value* given(const Value& entry, std::string_view key) {
  const Value* found = entry.find(key);
  return found != nullptr && !found->is_null() ? found : nullptr;
}

void read_findings(SavedEstimate& saved, const Value& entry, const model::Model& model) {
  const Value* point = given(entry, "estimate");
  if (point == nullptr) point = given(entry, "center");
  saved.point = point != nullptr ? point->vector_or(0) : Vector(model.parameters.size());
  if (const Value* attained = given(entry, "attained"))
    saved.attained = attained->at("points").matrix();
  const auto is_point = [&](const Vector& each) { return each.size() == model.parameters.size(); };
  if (!is_point(saved.point) || !std::ranges::all_of(saved.attained, is_point))
    throw InputError("a point of it has the wrong dimension");
  if (const Value* dynamics = given(entry, "dynamics"))
    saved.dynamics = parse_dynamics(*dynamics, model);
}

}  // namespace

SavedResult SavedResult::load(const std::filesystem::path& path) {
  return {read_file(path, most_result_bytes), name_of_input(path)};
}

SavedResult::SavedResult(std::string_view json, std::string source)
    : source_(std::move(source)), tree_(parse_json(json, source_)) {
  check_format(tree_, source_);
  try {
    columns_ = texts_of(tree_.at("columns"));
    model_ = model_of(tree_, columns_, table_of_names(columns_));
    data_ = parse_data(
        Node::from_value(tree_.at("reading"), make_origin("the saved reader options")), "reading");
    if (const Value* ranges = tree_.find("ranges")) ranges_ = parse_ranges(*ranges);
    if (tree_.at("results").list().empty()) throw InputError("it has no results");
    for (const Value& entry : tree_.at("results").list()) check_entry(entry);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} is damaged: {}", source_, error.what()));
  }
}

model::Model SavedResult::model_for(const data::Table& table) const {
  if (std::ranges::is_permutation(model_.columns, columns_) && !changes_constants(model_, table))
    return model_;
  model::Model model = model_of(tree_, columns_, table);
  // With fewer columns, a name such as m^2 has become an expression. With more, two names of one
  // column have come apart, and an accuracy would hold for only one of them.
  const std::size_t count = model.columns.size();
  if (count < columns_.size() || (count > columns_.size() && !model.accuracies.empty())) {
    throw InputError(fmt::format(
        "{}: here the model's names stand for {} ({}), but in the fit they stood for {} ({}); give "
        "this file the header of the fit's",
        table.source(), text::counted(count, "column"), text::list_names(model.columns),
        columns_.size(), text::list_names(columns_)));
  }
  return model;
}

std::size_t SavedResult::estimate_count() const { return tree_.at("results").list().size(); }

const Value& SavedResult::entry_of(const std::string& name) const {
  const Value::List& entries = tree_.at("results").list();
  std::vector<std::string> names;
  for (const Value& entry : entries) {
    names.push_back(entry.at("name").text());
    if (name.empty() ? has_set(entry) : name == names.back()) return entry;
  }
  if (name.empty()) return entries.front();
  throw InputError(
      fmt::format("{} has no estimator '{}'; {}", source_, name, text::suggest(name, names)));
}

SavedEstimate SavedResult::estimate(const std::string& name, const Registry& registry,
                                    const Guard& guard) const {
  const Value& entry = entry_of(name);
  SavedEstimate saved{entry.at("name").text()};
  if (!has_set(entry)) {
    throw InputError(fmt::format("{}: '{}' has no set to use: {}", source_, saved.name,
                                 is_wrong(entry) ? "it was shown to leave out values that fit"
                                                 : "its status is " + entry.at("status").text()));
  }
  const Value* origin = entry.find("origin");
  if (origin != nullptr && origin->is_text() &&
      registry.find(entry.at("plugin").text()) == nullptr) {
    throw InputError(fmt::format(
        "{}: the set of '{}' needs the {}, which is not registered here; open the result in "
        "Python, after hullfit.register of that class",
        source_, saved.name, origin->text()));
  }
  saved.plugin = registry.at({entry.at("plugin").text(), source_});
  saved.meaning = entry.at("meaning") == Value("constant") ? Meaning::constant : Meaning::varying;
  saved.is_refuted = saved.meaning == Meaning::constant && given(tree_, "conflict") != nullptr;
  const auto fault = attempt(guard, fmt::format("open {} {}", source_, saved.name), [&] {
    saved.certified = entry.at("certified").flag();
    const Value* complete = entry.at("set").find("complete");
    saved.complete = complete == nullptr || *complete != Value(false);
    saved.set = saved.plugin.estimator->load_set(entry.at("set"));
    if (saved.set->dimension() != parameters().size())
      throw InputError("it has the wrong dimension");
    if (saved.set->shape() == Shape::empty) throw InputError("it is empty");
    const std::size_t outputs = saved.set->estimated_noise().size();
    if (outputs != 0 && outputs != model_.equations.size())
      throw InputError("it has the wrong number of outputs");
    read_findings(saved, entry, model_);
  });
  if (fault) {
    throw InputError(fmt::format("{}: {} cannot load the set of '{}': {}", source_,
                                 saved.plugin.describe(), saved.name, *fault));
  }
  return saved;
}

}  // namespace hullfit::host
