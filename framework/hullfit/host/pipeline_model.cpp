// The `model` and `noise` blocks, which saved results hold too.
#include <fmt/core.h>

#include <hullfit/host/pipeline.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::host {
namespace {

constexpr double default_margin = 1.2;
/// A higher one would take too many simulated records.
constexpr double most_confidence = 0.9999;

std::vector<model::Source> sources_of(const Node& node, std::string_view what) {
  std::vector<model::Source> sources;
  for (const Node* item : node.each()) sources.push_back(item->source(what));
  return sources;
}

std::vector<model::Named<model::Source>> named_sources(const Node& node, std::string_view what) {
  node.require_map(what);
  std::vector<model::Named<model::Source>> entries;
  entries.reserve(node.keys.size());
  for (std::size_t i = 0; i < node.keys.size(); ++i) {
    entries.push_back({node.keys[i].source("a name"),
                       node.items[i].source(fmt::format("each entry of {}", what))});
  }
  return entries;
}

void parse_arx(const Node& node, model::ModelSpec& spec) {
  node.require_keys("model.arx", {"output", "input", "na", "nb", "nk"});
  spec.output = node.at("output", "model.arx").source("output");
  model::Arx& arx = spec.arx.emplace();
  arx.na = node.at("na", "model.arx").count("na", 0, model::most_parameters);
  if (node.find("input") == nullptr && node.find("nb") == nullptr) return;
  arx.nb = node.at("nb", "model.arx").count("nb", 0, model::most_parameters);
  if (arx.nb > 0) arx.input = node.at("input", "model.arx").source("input");
  if (const Node* nk = node.find("nk")) arx.nk = nk->count("nk", 0, model::most_lag - arx.nb);
}

model::Bound parse_bound(const Node& node) {
  if (node.text == "auto") node.fail("auto finds one bound for all outputs; write 'bound: auto'");
  if (!node.is_list()) return {std::nullopt, node.source("noise.bound")};
  if (node.items.size() != 2)
    node.fail("an uneven bound is [low, high]; for one that differs by row, name a column");
  return {node.items[0].source("noise.bound"), node.items[1].source("noise.bound")};
}

void parse_bounds(const Node& node, Noise& noise) {
  if (node.text == "auto") {
    noise.margin = default_margin;
  } else if (!node.is_map()) {
    noise.stated.bound = parse_bound(node);
  }
  for (std::size_t i = 0; i < node.keys.size(); ++i) {
    noise.stated.bound_by_output.push_back(
        {node.keys[i].source("an output"), parse_bound(node.items[i])});
  }
}

double number_from(const Node& node, std::string_view what, double least) {
  const double value = node.number(what);
  if (value < least || value > model::largest_value) {
    node.fail(fmt::format("{} is {}, but must be finite and {}", what, node.text,
                          least == 0 ? "not negative" : fmt::format("at least {}", least)));
  }
  return value;
}

double parse_confidence(const Node& node) {
  const std::optional<Share> share = Share::parse(node.string("noise.confidence"));
  const double value = share ? share->fraction() : parse_number(node.text).value_or(0);
  if (!(value > 0 && value <= most_confidence)) {
    node.fail(fmt::format("noise.confidence is {}, but must be above 0 and at most {}, as in 0.95",
                          node.text, most_confidence));
  }
  return value;
}

analysis::ErrorShape parse_shape(const Node& node) {
  const std::string name = text::lower_case(node.string("noise.shape"));
  if (name == "uniform") return analysis::ErrorShape::uniform;
  if (name != "gaussian")
    node.fail(fmt::format("noise.shape is '{}', but must be gaussian or uniform", node.text));
  return analysis::ErrorShape::gaussian;
}

void parse_auto(const Node& node, Noise& noise) {
  for (const char* key : {"margin", "confidence", "shape"}) {
    if (const Node* found = node.find(key); found != nullptr && !noise.margin)
      found->fail(fmt::format("noise.{} goes only with 'bound: auto'", key));
  }
  const Node* margin = node.find("margin");
  if (margin != nullptr) noise.margin = number_from(*margin, "noise.margin", 1);
  if (const Node* confidence = node.find("confidence")) {
    if (margin != nullptr)
      confidence->fail("noise.confidence sets the margin, so it excludes noise.margin; keep one");
    noise.confidence = parse_confidence(*confidence);
  }
  if (const Node* shape = node.find("shape")) noise.shape = parse_shape(*shape);
}

void parse_outliers(const Node& node, Noise& noise) {
  const double number = parse_number(node.text).value_or(0);
  if (number > 0 && number < 1) {
    node.fail(
        fmt::format("noise.outliers is {}, but must be a whole number or a share; write {:g}%",
                    node.text, 100 * number));
  }
  if (!node.text.ends_with('%')) {
    noise.stated.outliers = node.count("noise.outliers", 0, 1'000'000'000);
    return;
  }
  noise.outlier_share = Share::parse(node.text);
  if (!noise.outlier_share) {
    node.fail(fmt::format(
        "noise.outliers is {}, but a share must be from 0% to below 100%, in decimals such as 0.5%",
        node.text));
  }
}

}  // namespace

model::ModelSpec parse_model(const Node& node) {
  node.require_keys("model",
                    {"parameters", "equations", "output", "regressors", "arx", "intercept"});
  model::ModelSpec spec;
  if (const Node* intercept = node.find("intercept")) spec.intercept = intercept->flag("intercept");
  if (const Node* equations = node.find("equations")) {
    node.require_keys("a model with equations", {"parameters", "equations"});
    spec.parameters = sources_of(node.at("parameters", "a model with equations"), "a parameter");
    spec.equations = sources_of(*equations, "an equation");
    if (spec.equations.empty()) equations->fail("the model has no equation");
    if (spec.parameters.empty()) node.fail("the model has no parameter");
  } else if (const Node* arx = node.find("arx")) {
    node.require_keys("an ARX model", {"arx", "intercept"});
    parse_arx(*arx, spec);
  } else if (const Node* output = node.find("output")) {
    node.require_keys("a model with 'output'", {"output", "regressors", "intercept"});
    spec.output = output->source("output");
    if (const Node* regressors = node.find("regressors"))
      spec.regressors = sources_of(*regressors, "a regressor");
  } else {
    node.fail(
        "the model needs 'parameters' and 'equations', or 'output' and 'regressors', or 'arx'");
  }
  return spec;
}

Noise parse_noise(const Node& node) {
  node.require_keys("noise", {"bound", "margin", "confidence", "shape", "energy", "regressors",
                              "columns", "outliers"});
  Noise noise;
  if (const Node* bound = node.find("bound")) parse_bounds(*bound, noise);
  parse_auto(node, noise);
  if (const Node* energy = node.find("energy"))
    noise.stated.energy = number_from(*energy, "noise.energy", 0);
  if (const Node* regressors = node.find("regressors")) {
    if (regressors->is_map()) {
      noise.stated.regressors_by_parameter = named_sources(*regressors, "noise.regressors");
    } else {
      noise.stated.regressors = regressors->source("noise.regressors");
    }
  }
  if (const Node* columns = node.find("columns"))
    noise.stated.columns = named_sources(*columns, "noise.columns");
  if (const Node* outliers = node.find("outliers")) parse_outliers(*outliers, noise);
  return noise;
}

}  // namespace hullfit::host
