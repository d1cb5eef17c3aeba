// The `model` and `noise` blocks, which saved results hold too.
#include <fmt/core.h>

#include <algorithm>
#include <hullfit/host/pipeline.hpp>
#include <hullfit/text/names.hpp>

#include "internal/sources.hpp"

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

/// The value of `nb` or `nk`, which has an entry for each input.
std::vector<const Node*> orders_by_input(const Node& orders, std::string_view key,
                                         std::size_t input_count) {
  std::vector<const Node*> entries = orders.each();
  if (entries.size() != input_count) {
    orders.fail(fmt::format("{} has {} for {}; give one for each input", key,
                            text::counted(entries.size(), "number"),
                            text::counted(input_count, "input")));
  }
  return entries;
}

std::vector<model::InputOrders> parse_inputs(const Node& node, std::string_view what) {
  const Node& names = node.at("input", what);
  std::vector<model::InputOrders> inputs;
  for (const model::Source& name : sources_of(names, "input")) {
    if (std::ranges::any_of(inputs, [&](const auto& each) { return each.name.text == name.text; }))
      name.fail(fmt::format("the input '{}' is listed twice", name.text));
    inputs.push_back({name});
  }
  if (inputs.empty()) names.fail("the list of inputs is empty");
  const std::vector<const Node*> nb = orders_by_input(node.at("nb", what), "nb", inputs.size());
  for (std::size_t i = 0; i < inputs.size(); ++i)
    inputs[i].nb = nb[i]->count("nb", 0, model::most_parameters);
  if (const Node* delays = node.find("nk")) {
    const std::vector<const Node*> nk = orders_by_input(*delays, "nk", inputs.size());
    for (std::size_t i = 0; i < inputs.size(); ++i)
      inputs[i].nk = nk[i]->count("nk", 0, model::most_lag - inputs[i].nb);
  }
  return inputs;
}

void parse_arx(const Node& node, model::ModelSpec& spec) {
  node.require_keys("model.arx", {"output", "input", "na", "nb", "nk"});
  spec.output = node.at("output", "model.arx").source("output");
  model::Arx& arx = spec.arx.emplace();
  arx.na = node.at("na", "model.arx").count("na", 0, model::most_parameters);
  const Node* nb = node.find("nb");
  // An order of 0 needs no input.
  if (node.find("input") == nullptr && (nb == nullptr || parse_number(nb->text) == 0)) return;
  arx.inputs = parse_inputs(node, "model.arx");
}

void parse_oe(const Node& node, model::ModelSpec& spec) {
  node.require_keys("model.oe", {"output", "input", "nf", "nb", "nk"});
  spec.output = node.at("output", "model.oe").source("output");
  spec.arx = {.na = node.at("nf", "model.oe").count("nf", 0, model::most_parameters),
              .inputs = parse_inputs(node, "model.oe"),
              .is_output_error = true};
  for (const model::InputOrders& input : spec.arx->inputs) {
    if (input.name.text == spec.output.text)
      input.name.fail(fmt::format("'{}' cannot be both an input and the output", input.name.text));
  }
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

std::vector<model::Named<model::Source>> named_sources(const Node& node, std::string_view what) {
  node.require_map(what);
  std::vector<model::Named<model::Source>> entries;
  entries.reserve(node.keys.size());
  for (std::size_t i = 0; i < node.keys.size(); ++i) {
    // Within { }, YAML ends a value at its first comma.
    if (node.items[i].is_null() && node.keys[i].text.find(')') != std::string::npos)
      node.keys[i].fail("inside { }, put quotes around an expression that has a comma");
    entries.push_back({node.keys[i].source("a name"),
                       node.items[i].source(fmt::format("each entry of {}", what))});
  }
  return entries;
}

model::ModelSpec parse_model(const Node& node) {
  node.require_keys("model",
                    {"parameters", "equations", "output", "regressors", "arx", "oe", "intercept"});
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
  } else if (const Node* oe = node.find("oe")) {
    node.require_keys("an output-error model", {"oe", "intercept"});
    parse_oe(*oe, spec);
  } else if (const Node* output = node.find("output")) {
    node.require_keys("a model with 'output'", {"output", "regressors", "intercept"});
    spec.output = output->source("output");
    if (const Node* regressors = node.find("regressors"))
      spec.regressors = sources_of(*regressors, "a regressor");
  } else {
    node.fail(
        "the model needs 'parameters' and 'equations', or 'output' and 'regressors', or 'arx', or "
        "'oe'");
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
