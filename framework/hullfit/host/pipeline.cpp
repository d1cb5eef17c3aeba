#include <fmt/core.h>

#include <hullfit/expression/exact.hpp>
#include <hullfit/host/pipeline.hpp>
#include <hullfit/host/study_spec.hpp>
#include <hullfit/host/track_spec.hpp>
#include <hullfit/text/names.hpp>

#include "internal/sources.hpp"

namespace hullfit::host {
namespace {

constexpr std::size_t most_estimators = 1'000;

PriorRange parse_prior_range(const Node& node, const std::string& name) {
  const std::string what = fmt::format("the prior of '{}'", name);
  if (!node.is_list() || node.items.size() != 2)
    node.fail(what + " must be [low, high]; .inf is allowed");
  const Interval range{node.items[0].number(what), node.items[1].number(what)};
  if (range.is_empty() || range.lower == infinity || range.upper == -infinity) {
    node.fail(what + " holds no value; write [low, high] with low ≤ high");
  }
  for (const double end : {range.lower, range.upper}) {
    if (std::isfinite(end) && std::abs(end) > model::largest_value)
      node.fail(what + " is past the limit of 1e100; use .inf for no limit");
  }
  const auto around = [](const Node& end, double nearest) {
    return std::isinf(nearest) ? Interval{} : expression::Exact::decimal(end.text).range();
  };
  return {range,
          {around(node.items[0], range.lower).lower, around(node.items[1], range.upper).upper}};
}

PriorSpec parse_prior_set(const Node& node, const std::vector<std::string>& earlier) {
  if (node.is_map()) {
    node.require_keys("an estimator's prior", {"file", "estimator"});
    const Node* name = node.find("estimator");
    return {name != nullptr ? name->source("prior.estimator") : model::Source{{}, node.place()},
            node.at("file", "an estimator's prior").path("prior.file")};
  }
  const model::Source name = node.source("an estimator's prior");
  if (std::count(earlier.begin(), earlier.end(), name.text) == 0) {
    name.fail(fmt::format("the prior '{}' is not an earlier estimator; {}", name.text,
                          earlier.empty() || name.text.ends_with(".json")
                              ? "a saved result is given as {file: saved.json}"
                              : text::suggest(name.text, earlier)));
  }
  return {name};
}

EstimatorSpec parse_estimator(const Node& node, const std::vector<std::string>& earlier) {
  EstimatorSpec spec{.options = {.origin = node.origin}};
  if (!node.is_scalar()) node.require_keys("an estimator", {"plugin", "name", "options", "prior"});
  spec.plugin = (node.is_scalar() ? node : node.at("plugin", "an estimator")).source("plugin");
  const Node* name = node.find("name");
  spec.name = name != nullptr ? name->string("name") : spec.plugin.text;
  if (std::count(earlier.begin(), earlier.end(), spec.name) > 0) {
    node.fail(
        fmt::format("two estimators are called '{}'; give this one another 'name'", spec.name));
  }
  if (const Node* options = node.find("options")) {
    options->require_map("options");
    spec.options = *options;
  }
  if (const Node* prior = node.find("prior")) spec.prior = parse_prior_set(*prior, earlier);
  return spec;
}

std::vector<EstimatorSpec> parse_estimators(const Node& node) {
  if (node.items.size() > most_estimators)
    node.fail(fmt::format("the pipeline is past the limit of {} estimators", most_estimators));
  std::vector<EstimatorSpec> specs;
  std::vector<std::string> names;
  for (const Node* item : node.each()) {
    specs.push_back(parse_estimator(*item, names));
    names.push_back(specs.back().name);
  }
  return specs;
}

DataSpec parse_block(Node& tree, const std::string& key, const std::optional<data::Table>& table) {
  if (!table) return parse_data(tree.at(key, "the pipeline"), key);
  Node& block = tree.entry(key, tree.origin);
  if (!block.is_map()) block = {.kind = Node::Kind::map, .origin = tree.origin};
  block.erase("file");
  block.erase("values");
  DataSpec spec = parse_data(block, key);
  spec.values = table;
  return spec;
}

void parse_sources(Node& tree, const Tables& tables, Pipeline& pipeline) {
  pipeline.data = parse_block(tree, "data", tables.data);
  if (pipeline.data.files.empty() && !pipeline.data.values)
    tree.at("data", "").fail("data needs 'file' or 'values'");
  if (!tables.validation && tree.find("validate") == nullptr) return;
  const DataSpec& held_out =
      pipeline.validate.emplace(parse_block(tree, "validate", tables.validation));
  const Node* validate = tree.find("validate");
  if (!held_out.files.empty() || held_out.values) return;
  validate->require_keys("validate with no file of its own", {"rows", "missing"});
  if (!held_out.rows) validate->fail("validate needs 'rows', 'file' or 'values'");
}

}  // namespace

std::vector<std::filesystem::path> Pipeline::inputs() const {
  std::vector<std::filesystem::path> files = data.files;
  if (validate) files.insert(files.end(), validate->files.begin(), validate->files.end());
  for (const EstimatorSpec& each : estimators) {
    if (each.prior && each.prior->file) files.push_back(*each.prior->file);
  }
  return files;
}

Pipeline parse_pipeline(Node tree, const Tables& tables) {
  if (!tree.is_map()) {
    tree.fail(
        "this is not a pipeline, which is YAML with the keys 'data' and 'model'; for a data file "
        "use 'hullfit fit'");
  }
  if (const Node* version = tree.find("version");
      version != nullptr && version->number("version") != 1) {
    version->fail(fmt::format("this release reads pipelines of version 1, not {}; upgrade hullfit",
                              version->text));
  }
  tree.require_keys("the pipeline",
                    {"version", "data", "signals", "model", "noise", "prior", "constraints",
                     "derived", "validate", "estimators", "plugin_path", "track", "study"});
  parse_track(tree);
  parse_study(tree);
  Pipeline pipeline;
  parse_sources(tree, tables, pipeline);
  pipeline.model = parse_model(tree.at("model", "the pipeline"));
  if (const Node* signals = tree.find("signals"))
    pipeline.model.signals = named_sources(*signals, "signals");
  if (const Node* noise = tree.find("noise")) pipeline.noise = parse_noise(*noise);
  if (const Node* prior = tree.find("prior")) {
    prior->require_map("prior");
    for (std::size_t i = 0; i < prior->keys.size(); ++i) {
      pipeline.prior.push_back({prior->keys[i].source("a parameter"),
                                parse_prior_range(prior->items[i], prior->keys[i].text)});
    }
  }
  if (const Node* constraints = tree.find("constraints")) {
    for (const Node* each : constraints->each())
      pipeline.constraints.push_back(each->source("a constraint"));
  }
  if (const Node* derived = tree.find("derived")) {
    derived->require_map("derived");
    for (std::size_t i = 0; i < derived->keys.size(); ++i) {
      pipeline.derived.push_back(
          {derived->keys[i].source("a name"), derived->items[i].source("a derived quantity")});
    }
  }
  if (const Node* estimators = tree.find("estimators"))
    pipeline.estimators = parse_estimators(*estimators);
  if (const Node* folders = tree.find("plugin_path")) {
    for (const Node* folder : folders->each())
      pipeline.plugin_path.push_back(folder->path("plugin_path"));
  }
  pipeline.tree = std::move(tree);
  return pipeline;
}

}  // namespace hullfit::host
