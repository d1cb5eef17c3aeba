// Which names in equations are the parameters, where the user has not listed them.
#include <algorithm>
#include <hullfit/data/spelling.hpp>
#include <hullfit/expression/affine.hpp>
#include <hullfit/expression/compound_names.hpp>
#include <hullfit/text/names.hpp>
#include <set>

#include "internal/scope.hpp"

namespace hullfit::model {
namespace {

using Names = std::vector<std::string>;

/// Leaves out those within a moving mean if `outside_windows`.
void for_each_name(const Expression& expression, const std::function<void(const Node&)>& visit,
                   bool outside_windows = false) {
  if (expression->operation == Operation::name) visit(*expression);
  if (outside_windows && expression->window != 0) return;
  for (const Expression& operand : expression->operands)
    for_each_name(operand, visit, outside_windows);
}

bool is_listed(const std::string& name, const ModelSpec& model) {
  return std::ranges::count(model.parameters, name, &Source::text) > 0;
}

class Text {
 public:
  Text(const ModelSpec& model, const data::Table& table) {
    for (const auto& [name, definition] : model.signals) {
      positions_.emplace(name.text, signals_.size());
      for_each_name(signals_.emplace_back(parse_formula(definition)), [&](const Node& leaf) {
        if (table.has_constant(leaf.name)) data_names_.insert(leaf.name);
      });
      add_compound_names(signals_.back(), definition, model);
    }
    for (const Source& equation : model.equations) {
      const expression::ParsedEquation parsed = parse_equation(equation);
      rights_.push_back(parsed.right);
      add_compound_names(parsed.right, equation, model);
      for_each_name(parsed.left, [&](const Node& leaf) {
        if (table.has_constant(leaf.name) && !is_loosely_a_column(table, leaf.name))
          data_names_.insert(leaf.name);
      });
    }
  }

  /// Those of the right sides, and of the signals that they use. A name with a lag, or within a
  /// moving mean, is meant for data.
  Names names_besides(const std::function<bool(const std::string&)>& is_data) const {
    Names names;
    std::set<std::string> seen = data_names_;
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
  /// Otherwise sqr(x) or flow.inn would become a parameter.
  void add_compound_names(const Expression& part, const Source& source, const ModelSpec& model) {
    for_each_name(part, [&](const Node& leaf) {
      if (is_bare_compound(leaf.name, source) && !is_listed(leaf.name, model))
        data_names_.insert(leaf.name);
    });
  }

  std::vector<Expression> rights_;
  std::vector<Expression> signals_;
  Indices positions_;
  /// Compound names, and the file's constants that stand on a left side or in a signal.
  std::set<std::string> data_names_;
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
    return columns.contains(name) ||
           (!is_listed(name, model) && (table.has_constant(name) || table.find(name)));
  };
  // Likewise a column 'A (m)' leaves A a parameter if all that lack a prior still enter affinely.
  const auto is_data_in_full = [&](const std::string& name) {
    return !data::leaves_out_unit(name, table.names()) && may_be_data(name);
  };
  const auto is_solvable = [&](Names found) {
    std::erase_if(found, [&](const std::string& name) { return is_listed(name, model); });
    return parsed.is_affine_in(found);
  };
  names = parsed.names_besides(is_data_in_full);
  if (parsed.is_affine_in(names)) return names;
  const bool has_short_names = !is_solvable(names);
  const auto is_data = [&](const std::string& name) {
    return has_short_names ? may_be_data(name) : is_data_in_full(name);
  };
  names = parsed.names_besides(is_data);
  if (parsed.is_affine_in(names)) return names;
  // In a nonlinear model, a symbol's letter case is its meaning, as with T and t.
  std::set<std::string> folded;
  for (const std::string& column : columns) folded.insert(text::lower_case(column));
  return parsed.names_besides([&](const std::string& name) {
    const bool is_other_symbol =
        data::is_symbol(name) && !columns.contains(name) && folded.contains(text::lower_case(name));
    return !is_other_symbol && is_data(name);
  });
}

}  // namespace hullfit::model
