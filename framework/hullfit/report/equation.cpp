#include <fmt/core.h>

#include <algorithm>
#include <hullfit/report/equation.hpp>

namespace hullfit::report {
namespace {

using model::Node;
using model::Operation;

/// Appends a number to an expression's text, so that "+ -2" reads "- 2".
void append_number(std::string& text, const std::string& number, bool is_base) {
  const std::size_t last = text.find_last_not_of(' ');
  const char before = last == std::string::npos ? '=' : text[last];
  if (!number.starts_with('-') || (!is_base && (before == '=' || before == '('))) {
    text += number;
  } else if (!is_base && before == '+') {
    text[last] = '-';
    text += number.substr(1);
  } else {
    text += '(' + number + ')';
  }
}

/// `part` is parsed from `typed`.
std::string substituted(const std::string& typed, const model::Expression& part,
                        const std::vector<std::string>& parameters,
                        const std::vector<std::string>& numbers) {
  std::string text;
  std::size_t copied = 0;
  for_each_leaf(part, [&](const Node& leaf) {
    const auto parameter = std::ranges::find(parameters, leaf.name);
    if (leaf.operation != Operation::name || parameter == parameters.end() || numbers.empty())
      return;
    text += typed.substr(copied, leaf.begin - copied);
    copied = leaf.end;
    const std::string_view rest = std::string_view(typed).substr(
        std::min(typed.find_first_not_of(' ', copied), typed.size()));
    append_number(text, numbers[static_cast<std::size_t>(parameter - parameters.begin())],
                  rest.starts_with('^') || rest.starts_with("**"));
  });
  return text + typed.substr(copied);
}

/// What a parameter of a short form multiplies.
struct Factor {
  /// With its sign of multiplication; empty for the intercept.
  std::string text;
  bool is_negative = false;
};

/// An output-error model's equation holds for the output without its error.
std::string output_of(const model::ModelSpec& spec) {
  return spec.output.text + (spec.arx && spec.arx->is_output_error ? "₀" : "");
}

/// The first factors of an ARX or output-error model, whose inputs and output may be signals.
std::vector<Factor> lagged_factors(const model::ModelSpec& spec) {
  std::vector<Factor> factors;
  const auto add = [&](const std::string& name, std::size_t lag, bool is_negative) {
    factors.push_back(
        {"*" + expression::with_lag(name, static_cast<std::ptrdiff_t>(lag)), is_negative});
  };
  if (!spec.arx) return factors;
  for (std::size_t i = 1; i <= spec.arx->na; ++i) add(output_of(spec), i, true);
  for (const auto& [name, nb, nk] : spec.arx->inputs) {
    for (std::size_t i = 0; i < nb; ++i) add(name.text, nk + i, false);
  }
  return factors;
}

Factor factor_of(const model::Model& model, const Node* regressor, const std::string& parameter) {
  const bool is_negative = regressor->operation == Operation::negate &&
                           regressor->operands[0]->operation == Operation::column;
  if (is_negative) regressor = regressor->operands[0].get();
  if (regressor->operation == Operation::column) {
    return {"*" + expression::with_lag(model.columns[regressor->index], regressor->lag),
            is_negative};
  }
  if (regressor->operation == Operation::number && regressor->number == 1) return {};
  // Any other regressor gives its text to its parameter as a name.
  return {"*(" + parameter + ")"};
}

/// For a model given by its regressors or its orders, which has no text of its own.
std::string term_by_term(const model::ModelSpec& spec, const model::Model& model,
                         const std::vector<std::string>& numbers) {
  const model::Equation& equation = model.equations.front();
  const std::vector<Factor> lagged = lagged_factors(spec);
  std::string text;
  for (const auto& [parameter, term] : equation.terms) {
    const std::string& name = model.parameters[parameter];
    auto [factor, is_negative] = parameter < lagged.size()
                                     ? lagged[parameter]
                                     : factor_of(model, term.regressor.expression.get(), name);
    std::string number = !numbers.empty() ? numbers[parameter]
                         : factor.find(name) == std::string::npos
                             ? name
                             : fmt::format("θ{}", parameter + 1);
    if (number.starts_with('-')) {
      number.erase(0, 1);
      is_negative = !is_negative;
    }
    text += text.empty() ? (is_negative ? "-" : "") : (is_negative ? " - " : " + ");
    text += number + factor;
  }
  return output_of(spec) + " = " + text;
}

}  // namespace

std::vector<std::string> equations_at(const host::Run& run,
                                      const std::vector<std::string>& numbers) {
  const model::Model& model = run.dataset.model;
  const model::ModelSpec& spec = run.pipeline.model;
  std::vector<std::string> lines;
  if (spec.equations.empty()) lines.push_back(term_by_term(spec, model, numbers));
  for (const model::Source& typed : spec.equations)
    lines.push_back(
        substituted(typed.text, parse_equation(typed).right, model.parameters, numbers));
  if (model.output_error_order) {
    lines.push_back(
        fmt::format("where {} is {} without its error", output_of(spec), spec.output.text));
  }
  // A short form's parameters are named after its regressors, and stand in no signal.
  const std::vector<std::string> held =
      spec.equations.empty() ? std::vector<std::string>() : model.parameters;
  for (const auto& [name, typed] : spec.signals) {
    lines.push_back(fmt::format("where {} = {}", name.text,
                                substituted(typed.text, parse_formula(typed), held, numbers)));
  }
  return lines;
}

}  // namespace hullfit::report
