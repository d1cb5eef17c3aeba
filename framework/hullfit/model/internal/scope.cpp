#include "scope.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <hullfit/expression/compound_names.hpp>
#include <hullfit/expression/filters.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::model {
namespace {

using expression::with_each_node;

// A signal that uses the one above it twice doubles in size, so a few lines could fill the memory.
constexpr std::size_t most_signal_parts = 50'000;
constexpr std::size_t most_written_parts = 500'000;
constexpr std::size_t most_signal_depth = 4 * expression::most_expression_depth;

struct Extent {
  std::size_t parts = 1;
  std::size_t depth = 1;
  /// The longest lag or lead.
  std::size_t reach = 0;
};

Extent extent_of(const Expression& expression) {
  Extent extent{.reach = static_cast<std::size_t>(std::abs(expression->lag))};
  for (const Expression& operand : expression->operands) {
    const Extent own = extent_of(operand);
    extent = {extent.parts + own.parts, std::max(extent.depth, own.depth + 1),
              std::max(extent.reach, own.reach)};
  }
  return extent;
}

Expression within_limits(Expression expression, const Source& source) {
  const Extent extent = extent_of(expression);
  if (extent.reach > most_lag)
    source.fail(fmt::format("the lags or leads add up past the limit of {}", most_lag));
  if (extent.parts > most_signal_parts || extent.depth > most_signal_depth) {
    source.fail(fmt::format(
        "with its signals and moving means written out, the expression is past the limit of {} "
        "parts or {} levels; compute it beforehand, as a column",
        most_signal_parts, most_signal_depth));
  }
  return expression;
}

/// A built-in name gives way only to a column spelt exactly so.
std::optional<std::size_t> find_column(const data::Table& table, const std::string& name) {
  const std::optional<std::size_t> found = table.find(name);
  return found && is_built_in(name) && table.names()[*found] != name ? std::nullopt : found;
}

}  // namespace

bool is_built_in(const std::string& name) { return name == "pi" || name == "row"; }

bool is_loosely_a_column(const data::Table& table, const std::string& name) {
  return find_column(data::Table::of_names(table.source(), table.names()), name).has_value();
}

Scope::Scope(const ModelSpec& spec, const Indices& parameters, const data::Table& table,
             const data::Table* fitted)
    : spec_(spec), parameters_(parameters), table_(table), fitted_(fitted) {}

void Scope::define_signals() {
  for (const auto& [name, definition] : spec_.signals) {
    if (!positions_.emplace(name.text, positions_.size()).second)
      name.fail(fmt::format("the signal '{}' is defined twice", name.text));
    if (parameters_.contains(name.text))
      name.fail(fmt::format("'{}' is both a signal and a parameter; rename one", name.text));
    if (fitted_ == nullptr && std::ranges::count(table_.names(), name.text) > 0) {
      name.fail(fmt::format("the signal '{}' has the name of a column of {}; give it another",
                            name.text, table_.source()));
    }
  }
  for (const auto& [name, definition] : spec_.signals) {
    const Expression whole = written_out(parse_formula(definition), definition, Place::signal);
    signals_.push_back(within_limits(with_readings_gathered(whole), definition));
  }
}

Expression Scope::resolved(const Expression& expression, const Source& source,
                           bool with_parameters) {
  const Expression whole =
      written_out(expression, source, with_parameters ? Place::right_side : Place::data);
  for_each_leaf(whole, [&](const Node& leaf) {
    if (leaf.operation == Operation::column) used_.emplace(leaf.index, used_.size());
  });
  return for_model(whole);
}

bool Scope::knows(const std::string& name) const {
  return is_signal(name) || is_constant(name, Place::data) || column_name(name);
}

void Scope::complete(Model& model) const {
  model.columns.resize(used_.size());
  for (const auto& [named, index] : used_) model.columns[index] = named_[named];
  model.constants = constants_;
  for (std::size_t i = 0; i < signals_.size(); ++i) {
    bool is_at_hand = true;
    for_each_leaf(signals_[i], [&](const Node& leaf) {
      if (leaf.operation == Operation::column && !used_.contains(leaf.index)) is_at_hand = false;
    });
    if (is_at_hand) model.signals.emplace_back(spec_.signals[i].name.text, for_model(signals_[i]));
  }
}

Expression Scope::for_model(const Expression& expression) const {
  return with_each_node(expression, [&](Node& node) {
    if (node.operation == Operation::column) node.index = used_.at(node.index);
  });
}

Expression Scope::written_out(const Expression& expression, const Source& source, Place place) {
  if (expression->operation == Operation::name && is_signal(expression->name))
    return placed_at(*expression, signal_at(*expression, source, place));
  if (const std::size_t window = expression->window; window != 0) {
    const Expression operand = written_out(expression->operands.front(), source, place);
    spend(window * extent_of(operand).parts, source);
    const Expression mean = with_readings_gathered(moving_mean(operand, window));
    return placed_at(*expression, within_limits(mean, source));
  }
  auto copy = std::make_shared<Node>(*expression);
  if (copy->operation == Operation::name) resolve(*copy, source, place);
  for (Expression& operand : copy->operands) operand = written_out(operand, source, place);
  return copy;
}

Expression Scope::signal_at(const Node& use, const Source& source, Place place) {
  const std::size_t position = positions_.at(use.name);
  if (position == signals_.size()) {
    source.fail(fmt::format(
        "the signal '{}' refers to itself; a signal may use only columns and the signals above it",
        use.name));
  }
  if (position > signals_.size()) {
    source.fail(fmt::format("the signal '{}' is used before it is defined; move it above '{}'",
                            use.name, spec_.signals[signals_.size()].name.text));
  }
  const Expression& signal = signals_[position];
  for_each_leaf(signal, [&](const Node& leaf) {
    if (place != Place::data || leaf.operation != Operation::parameter) return;
    source.fail(fmt::format(
        "the signal '{}' holds the parameter '{}', so it may stand only on the right side of an "
        "equation",
        use.name, leaf.name));
  });
  spend(extent_of(signal).parts, source);
  return within_limits(delayed(signal, use.lag), source);
}

void Scope::spend(std::size_t parts, const Source& source) {
  parts_written_ += parts;
  if (parts_written_ <= most_written_parts) return;
  source.fail(fmt::format(
      "with its signals and moving means written out, the model is past the limit of {} parts; "
      "use shorter windows, or compute a signal beforehand, as a column",
      most_written_parts));
}

// Outside the signals, T has always found a column t, and a constant T does not change that.
bool Scope::is_constant(const std::string& name, Place place) const {
  if (!spec_.constants.contains(name) && (fitted_ != nullptr || !table_.has_constant(name)))
    return false;
  return place == Place::signal ||
         !is_loosely_a_column(fitted_ != nullptr ? *fitted_ : table_, name);
}

std::optional<std::string> Scope::column_name(std::string name) const {
  const auto fitted = fitted_ != nullptr ? find_column(*fitted_, name) : std::nullopt;
  if (fitted) name = fitted_->names()[*fitted];
  if (fitted_ != nullptr && !fitted && is_built_in(name)) return std::nullopt;
  if (const auto found = find_column(table_, name)) return table_.names()[*found];
  return fitted ? std::optional(name) : std::nullopt;
}

void Scope::resolve(Node& node, const Source& source, Place place) {
  const auto parameter = parameters_.find(node.name);
  if (place != Place::data && parameter != parameters_.end()) {
    if (node.lag != 0)
      source.fail(fmt::format("'{}' is a parameter, so it cannot have a lag", node.name));
    node.operation = Operation::parameter;
    node.index = parameter->second;
  } else if (is_constant(node.name, place)) {
    const std::optional<double> own = table_.constant(node.name);
    node.operation = Operation::number;
    node.number = constants_[node.name] = own ? *own : spec_.constants.at(node.name);
    node.lag = 0;
  } else if (const auto found = column_name(node.name);
             found || (fitted_ != nullptr && !is_built_in(node.name))) {
    const auto [entry, is_new] = named_positions_.emplace(found.value_or(node.name), named_.size());
    if (is_new) named_.push_back(entry->first);
    node.operation = Operation::column;
    node.index = entry->second;
  } else if (node.name == "row") {
    node.operation = Operation::row;
  } else if (parameter != parameters_.end()) {
    source.fail(fmt::format("the parameter '{}' may stand only on the right side of an equation",
                            node.name));
  } else if (!resolve_constant(node)) {
    fail_as_unknown(node, source, place);
  }
}

void Scope::fail_as_unknown(const Node& node, const Source& source, Place place) const {
  std::vector<std::string> known = table_.names();
  for (std::size_t i = 0; i < signals_.size(); ++i) known.push_back(spec_.signals[i].name.text);
  if (place != Place::data) {
    for (const Source& parameter : spec_.parameters) known.push_back(parameter.text);
  }
  source.fail(fmt::format("'{}' is {}a column of {}; {}", node.name,
                          place == Place::right_side ? "neither a parameter nor "
                          : signals_.empty()         ? "not "
                                                     : "neither a signal nor ",
                          table_.source(),
                          node.name == "k" ? "the row's number is 'row'"
                                           : advise_on_unknown(node.name, source, known)));
}

}  // namespace hullfit::model
