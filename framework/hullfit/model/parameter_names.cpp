// Which names in equations are the parameters, where the user has not listed them.
#include <algorithm>
#include <hullfit/expression/affine.hpp>
#include <hullfit/text/names.hpp>
#include <set>

#include "internal/scope.hpp"

namespace hullfit::model {
namespace {

/// A longer name is a word, whose letter case means nothing.
constexpr std::size_t longest_symbol = 2;

using Names = std::vector<std::string>;

/// Leaves out those within a moving mean if `outside_windows`.
void for_each_name(const Expression& expression, const std::function<void(const Node&)>& visit,
                   bool outside_windows = false) {
  if (expression->operation == Operation::name) visit(*expression);
  if (outside_windows && expression->window != 0) return;
  for (const Expression& operand : expression->operands)
    for_each_name(operand, visit, outside_windows);
}

class Text {
 public:
  Text(const ModelSpec& model, const data::Table& table) {
    for (const auto& [name, definition] : model.signals) {
      positions_.emplace(name.text, signals_.size());
      for_each_name(signals_.emplace_back(parse_formula(definition)), [&](const Node& leaf) {
        if (table.has_constant(leaf.name)) constants_.insert(leaf.name);
      });
    }
    for (const Source& equation : model.equations) {
      const expression::ParsedEquation parsed = parse_equation(equation);
      rights_.push_back(parsed.right);
      for_each_name(parsed.left, [&](const Node& leaf) {
        if (table.has_constant(leaf.name) && !is_loosely_a_column(table, leaf.name))
          constants_.insert(leaf.name);
      });
    }
  }

  /// Those of the right sides, and of the signals that they use. A name with a lag, or within a
  /// moving mean, is meant for data.
  Names names_besides(const std::function<bool(const std::string&)>& is_data) const {
    Names names;
    std::set<std::string> seen = constants_;
    std::set<std::size_t> opened;
    // A stack of its own, since the chain of signals may be of any length.
    std::vector<const Node*> pending;
    const auto add = [&](const Expression& expression) {
      const auto start = static_cast<std::ptrdiff_t>(pending.size());
      for_each_name(
          expression, [&](const Node& leaf) { pending.push_back(&leaf); }, true);
      std::reverse(pending.begin() + start, pending.end());
    };
    std::for_each(rights_.rbegin(), rights_.rend(), add);
    while (!pending.empty()) {
      const Node& leaf = *pending.back();
      pending.pop_back();
      if (const auto signal = positions_.find(leaf.name); signal != positions_.end()) {
        if (opened.insert(signal->second).second) add(signals_[signal->second]);
      } else if (leaf.lag == 0 && !is_built_in(leaf.name) && !seen.contains(leaf.name) &&
                 !is_data(leaf.name)) {
        seen.insert(names.emplace_back(leaf.name));
      }
    }
    return names;
  }

  bool is_affine_in(const Names& names) const {
    std::set<std::string> unknown(names.begin(), names.end());
    const auto marked = [&](const Expression& expression) {
      return resolve_names(expression, [&](Node& node) {
        if (unknown.contains(node.name)) node.operation = Operation::parameter;
      });
    };
    // A signal that is affine in parameters acts like one more.
    Names signal_names(signals_.size());
    for (const auto& [name, position] : positions_) signal_names[position] = name;
    for (std::size_t i = 0; i < signals_.size(); ++i) {
      const Expression signal = marked(signals_[i]);
      if (!affine_form(signal)) return false;
      if (mentions(signal, Operation::parameter)) unknown.insert(signal_names[i]);
    }
    return std::ranges::all_of(
        rights_, [&](const Expression& right) { return affine_form(marked(right)).has_value(); });
  }

 private:
  std::vector<Expression> rights_;
  std::vector<Expression> signals_;
  Indices positions_;
  /// The file's constants that stand on a left side or in a signal.
  std::set<std::string> constants_;
};

}  // namespace

// A column 'A' or a constant 'a' must not swallow the parameter 'a', so they are taken for data
// only where the equations are not affine otherwise, and never if the model lists them.
Names find_parameters(const ModelSpec& model, const data::Table& table) {
  const Text parsed(model, table);
  const std::set<std::string> columns(table.names().begin(), table.names().end());
  Names names =
      parsed.names_besides([&](const std::string& name) { return columns.contains(name); });
  if (parsed.is_affine_in(names)) return names;
  const auto may_be_data = [&](const std::string& name) {
    const auto is_listed = [&](const Source& each) { return each.text == name; };
    return columns.contains(name) || (std::ranges::none_of(model.parameters, is_listed) &&
                                      (table.has_constant(name) || table.find(name)));
  };
  names = parsed.names_besides(may_be_data);
  if (parsed.is_affine_in(names)) return names;
  // In a nonlinear model, a symbol's letter case is its meaning, as with T and t.
  std::set<std::string> folded;
  for (const std::string& column : columns) folded.insert(text::lower_case(column));
  return parsed.names_besides([&](const std::string& name) {
    const bool is_other_symbol = name.size() <= longest_symbol && !columns.contains(name) &&
                                 folded.contains(text::lower_case(name));
    return !is_other_symbol && may_be_data(name);
  });
}

}  // namespace hullfit::model
