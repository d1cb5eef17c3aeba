#include "linear_system.hpp"

#include <algorithm>
#include <hullfit/sdk/errors.hpp>
#include <set>

#include "copies.hpp"

namespace hullfit::analysis {

using namespace expression;

namespace {

/// Multiplying out stops here, and the model then counts as not linear.
constexpr std::size_t most_products = 100'000;

/// coefficient·signal, where null stands for 1.
struct Product {
  Expression coefficient;
  Expression signal;
  /// If the signal is a copy of a named one: which, and at what lag.
  std::optional<std::size_t> named;
  std::ptrdiff_t lag = 0;
};

using Products = std::vector<Product>;

Expression or_one(const Expression& factor) { return factor ? factor : make_number(1); }

Expression times(const Expression& a, const Expression& b) {
  return a && b ? make_operation(Operation::multiply, {a, b}) : a ? a : b;
}

bool reads_data(const Expression& part) {
  return mentions(part, Operation::column) || mentions(part, Operation::row);
}

/// Writes an expression as a sum of products.
class Expansion {
 public:
  Expansion(const model::Model& model, const Recursion& recursion) : recursion_(recursion) {
    // Later signals are built on earlier ones, so they are tried first.
    for (auto signal = model.signals.rbegin(); signal != model.signals.rend(); ++signal)
      named_.push_back(*signal);
    for (std::size_t index = 0; index < model.columns.size(); ++index) {
      named_.emplace_back(
          model.columns[index],
          std::make_shared<Node>(Node{.operation = Operation::column, .index = index}));
    }
  }

  const std::string& name(std::size_t named) const { return named_[named].first; }

  std::optional<Products> expand(const Expression& part) const {
    if (!reads_data(part)) return Products{{part}};
    if (recursion_.output_of(*part)) return Products{{nullptr, part}};
    for (std::size_t named = 0; named < named_.size(); ++named) {
      if (const auto lag = lag_of_copy(*part, *named_[named].second))
        return Products{{nullptr, part, named, *lag}};
    }
    if (auto products = expand_operation(*part)) return products;
    if (is_data(part)) return Products{{nullptr, part}};
    return std::nullopt;
  }

 private:
  bool is_data(const Expression& part) const {
    bool only_data = true;
    for_each_leaf(part, [&](const Node& leaf) {
      only_data =
          only_data && leaf.operation != Operation::parameter && !recursion_.output_of(leaf);
    });
    return only_data;
  }

  std::optional<Products> expand_operation(const Node& node) const {
    switch (node.operation) {
      case Operation::sum:
        return expand_sum(node.operands);
      case Operation::negate:
        return multiply(Products{{make_number(-1)}}, expand(node.operands[0]));
      case Operation::multiply: {
        std::optional<Products> all = Products(1);
        for (const Expression& factor : node.operands) all = multiply(all, expand(factor));
        return all;
      }
      case Operation::divide:
        return divide(expand(node.operands[0]), node.operands[1]);
      case Operation::power: {
        const Node& exponent = *node.operands[1];
        const bool is_one =
            exponent.operation == Operation::number && exponent.number == 1 && exponent.error == 0;
        return is_one ? expand(node.operands[0]) : std::nullopt;
      }
      default:
        return std::nullopt;
    }
  }

  std::optional<Products> expand_sum(const std::vector<Expression>& terms) const {
    Products all;
    for (const Expression& term : terms) {
      const std::optional<Products> own = expand(term);
      if (!own) return std::nullopt;
      all.insert(all.end(), own->begin(), own->end());
    }
    return all;
  }

  std::optional<Products> multiply(const std::optional<Products>& a,
                                   const std::optional<Products>& b) const {
    if (!a || !b || a->size() * b->size() > most_products) return std::nullopt;
    Products all;
    for (const Product& first : *a) {
      for (const Product& second : *b) {
        Product& product = all.emplace_back(first.signal ? first : second);
        product.coefficient = times(first.coefficient, second.coefficient);
        if (!first.signal || !second.signal) continue;
        if (!is_data(first.signal) || !is_data(second.signal)) return std::nullopt;
        product = {product.coefficient, times(first.signal, second.signal)};
      }
    }
    return all;
  }

  std::optional<Products> divide(std::optional<Products> products,
                                 const Expression& divisor) const {
    if (reads_data(divisor)) {
      if (!is_data(divisor)) return std::nullopt;
      return multiply(
          products,
          Products{{nullptr, make_operation(Operation::divide, {make_number(1), divisor})}});
    }
    if (!products) return std::nullopt;
    for (Product& each : *products)
      each.coefficient = make_operation(Operation::divide, {or_one(each.coefficient), divisor});
    return products;
  }

  const Recursion& recursion_;
  std::vector<std::pair<std::string, Expression>> named_;
};

void add_columns(std::set<std::size_t>& columns, const Expression& signal) {
  for_each_leaf(signal, [&](const Node& leaf) {
    if (leaf.operation == Operation::column) columns.insert(leaf.index);
  });
}

/// Makes the drives' `input`, which counts among the named signals, count among the inputs. One
/// whose columns also enter in another way is none.
void name_inputs(LinearSystem& system, const Expansion& expansion) {
  std::set<std::size_t> otherwise;
  for (const LinearSystem::Drive& drive : system.drives) {
    if (!drive.input) add_columns(otherwise, drive.signal);
  }
  std::map<std::size_t, std::size_t> inputs;
  for (LinearSystem::Drive& drive : system.drives) {
    std::set<std::size_t> own;
    add_columns(own, drive.signal);
    if (std::ranges::any_of(own, [&](std::size_t column) { return otherwise.contains(column); }))
      drive.input.reset();
    if (!drive.input) continue;
    const auto [entry, is_new] = inputs.emplace(*drive.input, inputs.size());
    if (is_new) system.inputs.push_back(expansion.name(*drive.input));
    drive.input = entry->second;
  }
}

}  // namespace

Expression sum_of_terms(std::vector<Expression> terms) {
  if (terms.empty()) return make_number(0);
  return terms.size() == 1 ? terms.front() : make_operation(Operation::sum, std::move(terms));
}

std::optional<LinearSystem> LinearSystem::of(const model::Model& model,
                                             const Recursion& recursion) {
  const Expansion expansion(model, recursion);
  LinearSystem system{recursion.order()};
  for (std::size_t to = 0; to < recursion.outputs().size(); ++to) {
    system.output_lags.push_back(recursion.outputs()[to].lag);
    const std::optional<Products> products = expansion.expand(recursion.outputs()[to].next);
    if (!products) return std::nullopt;
    std::map<std::pair<std::size_t, std::size_t>, std::vector<Expression>> by_source;
    for (const auto& [coefficient, signal, named, lag] : *products) {
      if (const auto from = signal ? recursion.output_of(*signal) : std::nullopt) {
        by_source[{*from, signal->lag}].push_back(or_one(coefficient));
      } else {
        system.drives.push_back({to, or_one(signal), or_one(coefficient), named, lag});
      }
    }
    for (auto& [source, terms] : by_source)
      system.feedback.push_back({to, source.first, source.second, sum_of_terms(std::move(terms))});
  }
  name_inputs(system, expansion);
  return system;
}

LinearSystem LinearSystem::require(const model::Model& model, const Recursion& recursion) {
  if (auto system = of(model, recursion)) return std::move(*system);
  throw InputError(
      "the model is not linear in its lagged signals, so it has no response that holds for every "
      "input; 'simulate' runs its estimate on an input of your choice");
}

std::size_t LinearSystem::longest_feedback() const {
  std::size_t longest = 0;
  for (const Feedback& term : feedback) longest = std::max(longest, term.lag);
  return longest;
}

LinearSystem LinearSystem::driven_by(std::size_t input) const {
  LinearSystem system = *this;
  std::erase_if(system.drives, [&](const Drive& drive) { return drive.input != input; });
  return system;
}

std::vector<bool> LinearSystem::sources_of(std::size_t output) const {
  std::vector<bool> is_source(size());
  is_source[output] = true;
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (const Feedback& term : feedback) {
      if (is_source[term.to] && !is_source[term.from]) has_grown = is_source[term.from] = true;
    }
  }
  return is_source;
}

LinearSystem LinearSystem::behind(std::size_t output) const {
  const std::vector<bool> is_kept = sources_of(output);
  LinearSystem system{.inputs = inputs};
  std::vector<std::size_t> place(size());
  std::size_t count = 1;
  for (const std::size_t i : order) {
    if (!is_kept[i]) continue;
    if (i != output) place[i] = count++;
    system.order.push_back(place[i]);
  }
  system.output_lags.resize(count);
  for (const Feedback& term : feedback) {
    if (is_kept[term.to])
      system.feedback.push_back({place[term.to], place[term.from], term.lag, term.coefficient});
  }
  for (Drive drive : drives) {
    if (!is_kept[drive.to]) continue;
    drive.to = place[drive.to];
    drive.lag -= output_lags[output];
    system.drives.push_back(std::move(drive));
  }
  return system;
}

}  // namespace hullfit::analysis
