// From what the user wrote to a model: names are resolved and short forms expanded.
#include <fmt/core.h>

#include <hullfit/expression/affine.hpp>
#include <hullfit/model/linearity.hpp>
#include <hullfit/model/model.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/text/names.hpp>
#include <set>

namespace hullfit::model {
namespace {

using expression::make_number;
using Indices = std::map<std::string, std::size_t>;

bool is_built_in(const std::string& name) { return name == "pi" || name == "row"; }

/// A built-in name gives way only to a column spelt exactly so.
std::optional<std::size_t> find_column(const data::Table& table, const std::string& name) {
  const std::optional<std::size_t> found = table.find(name);
  return found && is_built_in(name) && table.names()[*found] != name ? std::nullopt : found;
}

class Binder {
 public:
  explicit Binder(const data::Table& table, const data::Table* fitted = nullptr)
      : table_(table), fitted_(fitted) {}

  Model bind(const ModelSpec& spec, const NoiseSpec& noise) && {
    if (spec.equations.empty()) {
      expand_short_form(spec);
    } else {
      bind_equations(spec);
    }
    bind_bounds(noise);
    bind_regressor_bounds(noise);
    for (const auto& [name, accuracy] : noise.columns) {
      const std::string role = fmt::format("the accuracy of '{}'", name.text);
      if (!model_.accuracies.emplace(column(name, 0)->index, formula(accuracy, role)).second) {
        name.fail(fmt::format("column '{}' is given two accuracies", name.text));
      }
    }
    model_.energy = noise.energy;
    model_.outliers = noise.outliers;
    return std::move(model_);
  }

 private:
  void declare(const Source& name) {
    if (model_.parameters.size() == most_parameters) {
      name.fail(fmt::format("the model is past the limit of {} parameters", most_parameters));
    }
    if (!parameters_.emplace(name.text, model_.parameters.size()).second) {
      name.fail(fmt::format("the parameter '{}' is named twice", name.text));
    }
    model_.parameters.push_back(name.text);
  }

  /// What the table calls the column that the model calls `name`.
  std::optional<std::string> column_name(std::string name) const {
    const auto fitted = fitted_ != nullptr ? find_column(*fitted_, name) : std::nullopt;
    if (fitted) name = fitted_->names()[*fitted];
    if (fitted_ != nullptr && !fitted && is_built_in(name)) return std::nullopt;
    if (const auto found = find_column(table_, name)) return table_.names()[*found];
    return fitted ? std::optional(name) : std::nullopt;
  }

  void resolve(Node& node, const Source& source, bool with_parameters) {
    const auto parameter = parameters_.find(node.name);
    if (with_parameters && parameter != parameters_.end()) {
      if (node.lag != 0)
        source.fail(fmt::format("'{}' is a parameter, so it cannot have a lag", node.name));
      node.operation = Operation::parameter;
      node.index = parameter->second;
    } else if (const auto found = column_name(node.name);
               found || (fitted_ != nullptr && !is_built_in(node.name))) {
      const auto [entry, is_new] =
          columns_.emplace(found.value_or(node.name), model_.columns.size());
      if (is_new) model_.columns.push_back(entry->first);
      node.operation = Operation::column;
      node.index = entry->second;
    } else if (node.name == "row") {
      node.operation = Operation::row;
    } else if (parameter != parameters_.end()) {
      source.fail(fmt::format("the parameter '{}' may stand only on the right side of an equation",
                              node.name));
    } else if (!resolve_constant(node)) {
      std::vector<std::string> known = table_.names();
      if (with_parameters)
        known.insert(known.end(), model_.parameters.begin(), model_.parameters.end());
      source.fail(fmt::format(
          "'{}' is {}a column of {}; {}", node.name,
          with_parameters ? "neither a parameter nor " : "not ", table_.source(),
          node.name == "k" ? "the row's number is 'row'" : text::suggest(node.name, known)));
    }
  }

  Expression resolved(const Expression& expression, const Source& source,
                      bool with_parameters = false) {
    return resolve_names(expression, [&](Node& node) { resolve(node, source, with_parameters); });
  }

  Expression column(const Source& name, std::size_t lag) {
    const Node named{
        .operation = Operation::name, .name = name.text, .lag = static_cast<std::ptrdiff_t>(lag)};
    Expression found = resolved(std::make_shared<Node>(named), name);
    if (found->operation != Operation::column) {
      name.fail(fmt::format("'{}' is not a column of {}", name.text, table_.source()));
    }
    return found;
  }

  /// A column's name needs no backticks when it stands alone.
  Expression column_or_expression(const Source& source) {
    if (column_name(source.text)) return column(source, 0);
    Expression parsed;
    try {
      parsed = parse_expression(source);
    } catch (const InputError&) {
      return column(source, 0);
    }
    return resolved(parsed, source);
  }

  Formula formula(const Source& source, std::string role) {
    return {resolved(parse_expression(source), source), source.place, std::move(role)};
  }

  void add_term(Equation& equation, std::size_t parameter, Expression regressor,
                const Source& source) const {
    equation.terms[parameter].regressor = {
        std::move(regressor), source.place,
        fmt::format("the regressor of '{}'", model_.parameters[parameter])};
  }

  void bind_equations(const ModelSpec& spec) {
    if (spec.equations.size() > most_outputs) {
      spec.equations.front().fail(
          fmt::format("the model is past the limit of {} equations", most_outputs));
    }
    for (const Source& name : spec.parameters) declare(name);
    std::set<std::size_t> used;
    for (const Source& source : spec.equations) {
      const expression::ParsedEquation parsed = parse_equation(source);
      Equation equation{text_of(parsed.left, source),
                        {resolved(parsed.left, source), source.place, "the left side"}};
      if (parsed.left->operation == Operation::name && parsed.left->lag == 0)
        equation.label = parsed.left->name;
      equation.right = {resolved(parsed.right, source, true), source.place, "the right side"};
      for_each_leaf(equation.right.expression, [&](const Node& leaf) {
        if (leaf.operation == Operation::parameter) used.insert(leaf.index);
      });
      model_.equations.push_back(std::move(equation));
    }
    for (std::size_t j = 0; j < spec.parameters.size(); ++j) {
      if (used.contains(j)) continue;
      spec.parameters[j].fail(fmt::format(
          "the parameter '{}' is in no equation; use it or remove it", spec.parameters[j].text));
    }
    split_into_terms(spec.equations);
  }

  /// Unless one equation is not affine, which makes the whole model nonlinear.
  void split_into_terms(const std::vector<Source>& sources) {
    std::vector<std::optional<expression::AffineForm>> forms;
    forms.reserve(sources.size());
    for (const Equation& equation : model_.equations)
      forms.push_back(affine_form(equation.right.expression));
    if (std::ranges::any_of(forms, std::logical_not<>())) return;
    for (std::size_t i = 0; i < forms.size(); ++i) {
      Equation& equation = model_.equations[i];
      for (const auto& [parameter, coefficient] : forms[i]->coefficients)
        add_term(equation, parameter, coefficient, sources[i]);
      if (forms[i]->offset)
        equation.offset = {forms[i]->offset, sources[i].place, "the known part of the right side"};
    }
  }

  void expand_short_form(const ModelSpec& spec) {
    Equation equation{spec.output.text,
                      {column_or_expression(spec.output), spec.output.place, "the output"}};
    const auto add = [&](const Source& name, Expression regressor) {
      declare(name);
      add_term(equation, model_.parameters.size() - 1, std::move(regressor), name);
    };
    for (const Source& regressor : spec.regressors) add(regressor, column_or_expression(regressor));
    if (const auto& arx = spec.arx) {
      for (std::size_t i = 1; i <= arx->na; ++i) {
        add({fmt::format("{}{}", arx->is_output_error ? 'f' : 'a', i), spec.output.place},
            make_operation(Operation::negate, {column(spec.output, i)}));
      }
      for (const auto& [input, nb, nk] : arx->inputs) {
        const std::string suffix = arx->inputs.size() > 1 ? "_" + input.text : "";
        for (std::size_t i = 1; i <= nb; ++i)
          add({fmt::format("b{}{}", i, suffix), input.place}, column(input, nk + i - 1));
      }
      if (arx->is_output_error) model_.output_error_order = arx->na;
    }
    if (spec.intercept) add({"intercept", spec.output.place}, make_number(1));
    if (model_.parameters.empty()) spec.output.fail("the model has no parameter");
    std::vector<Expression> products;
    for (const auto& [index, term] : equation.terms) {
      const auto parameter = std::make_shared<Node>(Node{
          .operation = Operation::parameter, .name = model_.parameters[index], .index = index});
      products.push_back(
          make_operation(Operation::multiply, {parameter, term.regressor.expression}));
    }
    equation.right = {make_operation(Operation::sum, std::move(products)), spec.output.place,
                      "the right side"};
    model_.equations.push_back(std::move(equation));
  }

  void bind_bound(Equation& equation, const Bound& bound) {
    equation.high = formula(bound.high, "noise.bound");
    if (bound.low) equation.low = formula(*bound.low, "noise.bound");
  }

  void bind_bounds(const NoiseSpec& noise) {
    std::vector<std::string> labels;
    for (Equation& equation : model_.equations) {
      labels.push_back(equation.label);
      if (noise.bound) bind_bound(equation, *noise.bound);
    }
    for (const auto& [output, bound] : noise.bound_by_output) {
      if (std::count(labels.begin(), labels.end(), output.text) == 0) {
        output.fail(fmt::format("'{}' is not an output; {}", output.text,
                                text::suggest(output.text, labels)));
      }
      for (Equation& equation : model_.equations) {
        if (equation.label == output.text) bind_bound(equation, bound);
      }
    }
    for (const Equation& equation : model_.equations) {
      if (noise.bound_by_output.empty() || equation.high) continue;
      noise.bound_by_output.front().name.fail(
          fmt::format("noise.bound has no entry for the output '{}'", equation.label));
    }
  }

  void bind_regressor_bounds(const NoiseSpec& noise) {
    if (is_nonlinear(model_) && (noise.regressors || !noise.regressors_by_parameter.empty())) {
      (noise.regressors ? *noise.regressors : noise.regressors_by_parameter.front().name)
          .fail(
              "a model that is not linear in its parameters has no regressors for "
              "noise.regressors to bound; give each column's accuracy under noise.columns");
    }
    std::map<std::size_t, Formula> stated;
    for (const auto& [name, bound] : noise.regressors_by_parameter) {
      const auto found = parameters_.find(name.text);
      if (found == parameters_.end()) {
        name.fail(fmt::format(
            "'{}' is not a parameter (a column's accuracy goes under noise.columns); {}", name.text,
            text::suggest(name.text, model_.parameters)));
      }
      stated[found->second] = formula(bound, "noise.regressors");
    }
    std::optional<Formula> common;
    if (noise.regressors) common = formula(*noise.regressors, "noise.regressors");
    for (Equation& equation : model_.equations) {
      for (auto& [parameter, term] : equation.terms) {
        if (mentions(term.regressor.expression, Operation::column)) term.bound = common;
        if (stated.contains(parameter)) term.bound = stated.at(parameter);
      }
    }
  }

  const data::Table& table_;
  const data::Table* fitted_;
  Model model_;
  Indices parameters_;
  Indices columns_;
};

std::vector<std::string> names_besides(const std::vector<Source>& equations,
                                       const std::function<bool(const Node&)>& is_data) {
  std::vector<std::string> names;
  std::set<std::string> seen;
  for (const Source& equation : equations) {
    for_each_leaf(parse_equation(equation).right, [&](const Node& leaf) {
      if (leaf.operation != Operation::name || leaf.lag != 0 || is_built_in(leaf.name) ||
          is_data(leaf))
        return;
      if (seen.insert(leaf.name).second) names.push_back(leaf.name);
    });
  }
  return names;
}

bool is_affine_in(const std::vector<Source>& equations, const std::vector<std::string>& names) {
  const auto mark = [&](Node& node) {
    if (std::ranges::count(names, node.name) > 0) node.operation = Operation::parameter;
  };
  return std::ranges::all_of(equations, [&](const Source& equation) {
    return affine_form(resolve_names(parse_equation(equation).right, mark)).has_value();
  });
}

}  // namespace

Model Model::bind(const ModelSpec& model, const NoiseSpec& noise, const data::Table& table) {
  return Binder(table).bind(model, noise);
}

Model Model::bind_again(const ModelSpec& model, const NoiseSpec& noise, const data::Table& fitted,
                        const data::Table& table) {
  return Binder(table, &fitted).bind(model, noise);
}

// A column 'A' must not swallow the parameter 'a', so letter case is ignored only where the
// equations make no sense otherwise.
std::vector<std::string> find_parameters(const ModelSpec& model, const data::Table& table) {
  const std::vector<Source>& equations = model.equations;
  const std::set<std::string> columns(table.names().begin(), table.names().end());
  std::vector<std::string> names =
      names_besides(equations, [&](const Node& leaf) { return columns.contains(leaf.name); });
  if (!is_affine_in(equations, names)) {
    names = names_besides(equations,
                          [&](const Node& leaf) { return table.find(leaf.name).has_value(); });
  }
  return names;
}

}  // namespace hullfit::model
