// From what the user wrote to a model: names are resolved and short forms expanded.
#include <fmt/core.h>

#include <hullfit/expression/affine.hpp>
#include <hullfit/model/linearity.hpp>
#include <hullfit/model/model.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/text/names.hpp>
#include <set>

#include "internal/scope.hpp"

namespace hullfit::model {
namespace {

using expression::make_number;

class Binder {
 public:
  Binder(const ModelSpec& spec, const data::Table& table, const data::Table* fitted = nullptr)
      : spec_(spec), table_(table), scope_(spec, parameters_, table, fitted) {}

  Model bind(const NoiseSpec& noise) && {
    for (const Source& name : spec_.parameters) declare(name);
    scope_.define_signals();
    if (spec_.equations.empty()) {
      expand_short_form(spec_);
    } else {
      bind_equations(spec_);
    }
    bind_bounds(noise);
    bind_regressor_bounds(noise);
    for (const auto& [name, accuracy] : noise.columns) {
      if (scope_.is_signal(name.text)) {
        name.fail(fmt::format(
            "'{}' is a signal; give the accuracy of each column that it reads, which carries "
            "through to it",
            name.text));
      }
      const std::string role = fmt::format("the accuracy of '{}'", name.text);
      if (!model_.accuracies.emplace(column(name, 0)->index, formula(accuracy, role)).second) {
        name.fail(fmt::format("column '{}' is given two accuracies", name.text));
      }
    }
    model_.energy = noise.energy;
    model_.outliers = noise.outliers;
    scope_.complete(model_);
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

  Expression named(const Source& name, std::size_t lag) {
    const Node node{
        .operation = Operation::name, .name = name.text, .lag = static_cast<std::ptrdiff_t>(lag)};
    return scope_.resolved(std::make_shared<Node>(node), name);
  }

  /// A signal that reads a column serves as one.
  Expression column(const Source& name, std::size_t lag) {
    Expression found = named(name, lag);
    if (!mentions(found, Operation::column)) {
      name.fail(scope_.is_signal(name.text)
                    ? fmt::format("the signal '{}' reads no column", name.text)
                    : fmt::format("'{}' is not a column of {}", name.text, table_.source()));
    }
    return found;
  }

  /// A name needs no backticks when it stands alone.
  Expression column_or_expression(const Source& source) {
    if (scope_.knows(source.text)) return named(source, 0);
    Expression parsed;
    try {
      parsed = parse_formula(source);
    } catch (const InputError&) {
      if (source.text.find("movmean(") != std::string::npos) throw;
      return column(source, 0);
    }
    return scope_.resolved(parsed, source);
  }

  Formula formula(const Source& source, std::string role) {
    return {scope_.resolved(parse_formula(source), source), source.place, std::move(role)};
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
    std::set<std::size_t> used;
    for (const Source& source : spec.equations) {
      const expression::ParsedEquation parsed = parse_equation(source);
      Equation equation{text_of(parsed.left, source),
                        {scope_.resolved(parsed.left, source), source.place, "the left side"}};
      if (parsed.left->operation == Operation::name && parsed.left->lag == 0)
        equation.label = parsed.left->name;
      equation.right = {scope_.resolved(parsed.right, source, true), source.place,
                        "the right side"};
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

  const ModelSpec& spec_;
  const data::Table& table_;
  Model model_;
  Indices parameters_;
  Scope scope_;
};

}  // namespace

Model Model::bind(const ModelSpec& model, const NoiseSpec& noise, const data::Table& table) {
  return Binder(model, table).bind(noise);
}

Model Model::bind_again(const ModelSpec& model, const NoiseSpec& noise, const data::Table& fitted,
                        const data::Table& table) {
  return Binder(model, table, &fitted).bind(noise);
}

}  // namespace hullfit::model
