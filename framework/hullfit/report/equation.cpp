#include <fmt/core.h>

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

std::string substituted(const std::string& typed, const model::Equation& equation,
                        const std::vector<std::string>& numbers) {
  std::string text;
  std::size_t copied = 0;
  for_each_leaf(equation.right.expression, [&](const Node& leaf) {
    if (leaf.operation != Operation::parameter || numbers.empty()) return;
    text += typed.substr(copied, leaf.begin - copied);
    copied = leaf.end;
    const std::string_view rest = std::string_view(typed).substr(
        std::min(typed.find_first_not_of(' ', copied), typed.size()));
    append_number(text, numbers[leaf.index], rest.starts_with('^') || rest.starts_with("**"));
  });
  return text + typed.substr(copied);
}

/// For a model given by its regressors or its orders, which has no text of its own.
std::string term_by_term(const model::Model& model, const model::Equation& equation,
                         const std::vector<std::string>& numbers) {
  std::string text;
  for (const auto& [parameter, term] : equation.terms) {
    const Node* regressor = term.regressor.expression.get();
    const std::string& name = model.parameters[parameter];
    bool is_negative = regressor->operation == Operation::negate &&
                       regressor->operands[0]->operation == Operation::column;
    if (is_negative) regressor = regressor->operands[0].get();
    // Any other regressor gives its text to its parameter as a name.
    std::string factor = "*(" + name + ")";
    if (regressor->operation == Operation::column) {
      factor = "*" + expression::with_lag(model.columns[regressor->index], regressor->lag);
    } else if (regressor->operation == Operation::number && regressor->number == 1) {
      factor.clear();
    }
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
  return equation.label + " = " + text;
}

}  // namespace

std::vector<std::string> equations_at(const host::Run& run,
                                      const std::vector<std::string>& numbers) {
  const model::Model& model = run.dataset.model;
  const std::vector<model::Source>& typed = run.pipeline.model.equations;
  std::vector<std::string> lines;
  lines.reserve(model.equations.size());
  for (std::size_t i = 0; i < model.equations.size(); ++i) {
    lines.push_back(typed.empty() ? term_by_term(model, model.equations[i], numbers)
                                  : substituted(typed[i].text, model.equations[i], numbers));
  }
  return lines;
}

}  // namespace hullfit::report
