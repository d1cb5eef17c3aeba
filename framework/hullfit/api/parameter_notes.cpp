#include <fmt/core.h>

#include <hullfit/api/parameter_notes.hpp>
#include <hullfit/model/linearity.hpp>
#include <hullfit/text/names.hpp>
#include <set>

namespace hullfit::api {
namespace {

constexpr std::size_t most_hints = 5;
/// Among shorter names, nearly any two are a letter apart.
constexpr std::size_t least_telling_length = 3;

/// By a letter added, lost or changed, or two that are swapped.
bool is_one_slip_apart(std::string_view a, std::string_view b) {
  const auto same = static_cast<std::size_t>(std::ranges::mismatch(a, b).in1 - a.begin());
  a.remove_prefix(same);
  b.remove_prefix(same);
  while (!a.empty() && !b.empty() && a.back() == b.back()) {
    a.remove_suffix(1);
    b.remove_suffix(1);
  }
  return std::max(a.size(), b.size()) == 1 ||
         (a.size() == 2 && b.size() == 2 && a[0] == b[1] && a[1] == b[0]);
}

/// A short name such as T0 is near T1 by design, and only a doubled letter makes it suspect.
std::optional<std::string> column_near(const std::string& name, const data::Table& table) {
  const std::string own = text::lower_case(name);
  for (const std::string& column : table.names()) {
    const std::string other = text::lower_case(column);
    if (own == other || own == other + other) return column;
    if (std::min(own.size(), other.size()) >= least_telling_length && is_one_slip_apart(own, other))
      return column;
  }
  return std::nullopt;
}

/// Names that stand for a column which the equations also spell as the file does, as T and t.
void add_second_spellings(std::vector<std::string>& hints, const model::ModelSpec& spec,
                          const model::Model& model, const data::Table& table) {
  std::set<std::string> names;
  const auto add = [&](const model::Node& leaf) {
    if (leaf.operation == model::Operation::name) names.insert(leaf.name);
  };
  for (const model::Source& equation : spec.equations) {
    const expression::ParsedEquation parsed = parse_equation(equation);
    for_each_leaf(parsed.left, add);
    for_each_leaf(parsed.right, add);
  }
  for (const std::string& parameter : model.parameters) names.erase(parameter);
  for (const auto& signal : spec.signals) names.erase(signal.name.text);
  for (const std::string& column : model.columns) {
    if (!names.contains(column)) continue;
    for (const std::string& name : names) {
      if (std::ranges::count(table.names(), name) > 0 ||
          text::lower_case(name) != text::lower_case(column))
        continue;
      hints.push_back(
          fmt::format("'{}' is read as the column '{}'; a prior on it would make it a parameter.",
                      name, column));
    }
  }
}

}  // namespace

std::vector<std::string> describe_found_parameters(const model::ModelSpec& spec,
                                                   const model::Model& model,
                                                   const data::Table& table) {
  std::vector<std::string> notes;
  for (const std::string& name : model.parameters) {
    const std::optional<std::string> column = column_near(name, table);
    // A linear model may well call the factor of a column by a name like the column's.
    if (column && (is_nonlinear(model) ||
                   (name.size() > 1 && std::ranges::count(model.columns, *column) == 0)))
      notes.push_back(
          fmt::format("The parameter '{}' is named nearly as the column '{}' is.", name, *column));
  }
  add_second_spellings(notes, spec, model, table);
  notes.resize(std::min(notes.size(), most_hints));
  if (!is_nonlinear(model)) return notes;
  notes.insert(notes.begin(),
               fmt::format("The columns are {}, which leaves {} as the parameter{}. The term '{}' "
                           "makes the model nonlinear.",
                           text::list_names(table.names()), text::list_names(model.parameters),
                           model.parameters.size() > 1 ? "s" : "", nonlinear_term(spec, model)));
  return notes;
}

}  // namespace hullfit::api
