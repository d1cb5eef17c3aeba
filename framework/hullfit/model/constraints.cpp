#include <fmt/core.h>

#include <array>
#include <hullfit/expression/constraint.hpp>
#include <hullfit/model/constraints.hpp>
#include <hullfit/model/of_parameters.hpp>

namespace hullfit::model {
namespace {

enum class Relation : std::uint8_t { at_most, at_least, equal, strict };

struct Sign {
  std::string_view text;
  Relation relation;
};

/// A sign comes before those with which it starts.
constexpr auto signs = std::to_array<Sign>({{"<=", Relation::at_most},
                                            {"=<", Relation::at_most},
                                            {"≤", Relation::at_most},
                                            {">=", Relation::at_least},
                                            {"=>", Relation::at_least},
                                            {"≥", Relation::at_least},
                                            {"==", Relation::equal},
                                            {"=", Relation::equal},
                                            {"!=", Relation::strict},
                                            {"<", Relation::strict},
                                            {">", Relation::strict}});

/// There is one more side than relations.
struct Chain {
  std::vector<std::string> sides;
  std::vector<Relation> relations;
};

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(' ');
  return first == std::string::npos ? ""
                                    : text.substr(first, text.find_last_not_of(' ') + 1 - first);
}

Chain chain_of(const Source& source) {
  const auto fail = [&](std::string_view cause) {
    source.fail(fmt::format("the constraint '{}' {}", source.text, cause));
  };
  Chain chain{{""}, {}};
  bool is_quoted = false;
  for (std::string_view rest = source.text; !rest.empty();) {
    const auto* const sign =
        std::ranges::find_if(signs, [&](const Sign& each) { return rest.starts_with(each.text); });
    if (is_quoted || sign == signs.end()) {
      is_quoted = is_quoted != (rest.front() == '`');
      chain.sides.back() += rest.front();
      rest.remove_prefix(1);
      continue;
    }
    if (sign->relation == Relation::strict)
      fail(fmt::format("has {}, but a set includes its edge; write <=, >= or =", sign->text));
    chain.relations.push_back(sign->relation);
    chain.sides.emplace_back();
    rest.remove_prefix(sign->text.size());
  }
  if (std::ranges::count(source.text, '(') > std::ranges::count(source.text, ')') &&
      chain.relations.empty())
    fail("is cut short; in a list within [ ], quote one that has a comma");
  if (chain.relations.empty()) fail("needs <=, >= or =, as in 'a <= b'");
  for (std::string& side : chain.sides) {
    side = trimmed(side);
    if (side.empty()) fail("needs an expression on each side of its sign");
  }
  return chain;
}

}  // namespace

std::vector<Constraint> bind_constraints(const Source& source, const Model& model) {
  const Chain chain = chain_of(source);
  std::vector<Constraint> constraints;
  for (std::size_t i = 0; i < chain.relations.size(); ++i) {
    const Relation relation = chain.relations[i];
    const std::string text = fmt::format("{} {} {}", chain.sides[i],
                                         relation == Relation::equal     ? "="
                                         : relation == Relation::at_most ? "<="
                                                                         : ">=",
                                         chain.sides[i + 1]);
    Expression less = bind_to_parameters({chain.sides[i], source.place}, model, "a constraint");
    Expression more = bind_to_parameters({chain.sides[i + 1], source.place}, model, "a constraint");
    if (relation == Relation::at_least) std::swap(less, more);
    const Expression difference = expression::make_operation(
        Operation::sum, {less, expression::make_operation(Operation::negate, {more})});
    if (!mentions(difference, Operation::parameter))
      source.fail(fmt::format("the constraint '{}' names no parameter", text));
    std::optional<Constraint> constraint =
        expression::constraint_of(difference, relation == Relation::equal, model.parameters.size());
    if (!constraint)
      source.fail(fmt::format("the constraint '{}' has a number with no finite value", text));
    constraint->text = text;
    constraints.push_back(std::move(*constraint));
  }
  return constraints;
}

}  // namespace hullfit::model
