#include <fmt/core.h>

#include <hullfit/api/parameter_notes.hpp>
#include <hullfit/data/spelling.hpp>
#include <hullfit/host/loose_names.hpp>
#include <hullfit/model/linearity.hpp>
#include <hullfit/text/names.hpp>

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
    const std::string other = text::lower_case(data::without_unit(column));
    if (own == other || own == other + other) return column;
    if (std::min(own.size(), other.size()) >= least_telling_length && is_one_slip_apart(own, other))
      return column;
  }
  return std::nullopt;
}

/// A model may well call the factor of a column by a name like the column's, and a letter may be a
/// parameter beside a column that is in use under its own name.
bool is_deliberate(std::size_t parameter, const std::string& column, const model::Model& model) {
  if (is_nonlinear(model) || std::ranges::count(model.columns, column) == 0) return false;
  bool is_factor = false;
  for (const model::Equation& equation : model.equations) {
    const auto term = equation.terms.find(parameter);
    if (term == equation.terms.end()) continue;
    is_factor = is_factor || mentions(term->second.regressor.expression, model::Operation::column);
  }
  return is_factor || model.parameters[parameter].size() == 1;
}

std::string describe_choice(const model::Model& model, const data::Table& table) {
  return fmt::format("The columns are {}, which leaves {} as the parameter{}.",
                     text::list_names(table.names()), text::list_names(model.parameters),
                     model.parameters.size() > 1 ? "s" : "");
}

}  // namespace

std::vector<std::string> describe_found_parameters(const model::ModelSpec& spec,
                                                   const model::Model& model,
                                                   const data::Table& table) {
  std::vector<std::string> notes;
  for (std::size_t j = 0; j < model.parameters.size(); ++j) {
    const std::string& name = model.parameters[j];
    const std::optional<std::string> column = column_near(name, table);
    if (column && !is_deliberate(j, *column, model))
      notes.push_back(
          fmt::format("The parameter '{}' is named nearly as the column '{}' is.", name, *column));
  }
  notes.resize(std::min(notes.size(), most_hints));
  if (!is_nonlinear(model)) return notes;
  notes.insert(notes.begin(),
               fmt::format("{} The term '{}' makes the model nonlinear.",
                           describe_choice(model, table), nonlinear_term(spec, model)));
  return notes;
}

std::vector<std::string> hints_on_names(std::vector<std::string> notes, const model::Model& model,
                                        const data::Table& table) {
  if (!is_nonlinear(model)) notes.insert(notes.begin(), describe_choice(model, table));
  for (const std::string& note : host::describe_loose_names(model))
    notes.push_back(note + " A prior on such a name would make it a parameter.");
  return notes;
}

}  // namespace hullfit::api
