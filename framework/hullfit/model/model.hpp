#pragma once

#include <hullfit/data/table.hpp>
#include <hullfit/expression/expression.hpp>
#include <hullfit/model/spec.hpp>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace hullfit::model {

using expression::Expression;
using expression::Node;
using expression::Operation;

/// An expression of columns, with its origin for messages.
struct Formula {
  Expression expression;
  std::string place;
  /// Such as "the regressor of a".
  std::string role;
};

struct Term {
  Formula regressor;
  /// From noise.regressors.
  std::optional<Formula> bound;
};

/// left = right + error, with low ≤ error ≤ high, and right = Σ regressor·parameter + offset.
struct Equation {
  /// The output's name: the left side as written.
  std::string label;
  Formula left;
  /// Whole, with its parameters.
  Formula right;
  /// By parameter.
  std::map<std::size_t, Term> terms;
  std::optional<Formula> offset;
  /// −high if not given.
  std::optional<Formula> low;
  std::optional<Formula> high;
};

/// A model and its noise with every name resolved.
struct Model {
  std::vector<std::string> parameters;
  std::vector<Equation> equations;
  /// The names that column indices stand for, as the table has them.
  std::vector<std::string> columns;
  /// From noise.columns, by column.
  std::map<std::size_t, Formula> accuracies;
  std::optional<double> energy;
  std::size_t outliers = 0;

  /// Resolves names against a table's columns. Throws `InputError` for any fault.
  static Model bind(const ModelSpec& model, const NoiseSpec& noise, const data::Table& table);
  /// The same for a model that was bound before, to the columns named in `fitted`. A name that is
  /// not one of those was a column's other name, such as its unit, and is looked up in `table`. A
  /// column that `table` lacks is no fault until it is read.
  static Model bind_again(const ModelSpec& model, const NoiseSpec& noise, const data::Table& fitted,
                          const data::Table& table);

  /// For each column that is read, the lags at which it is.
  std::map<std::size_t, std::vector<std::size_t>> reads() const;
  std::size_t longest_lag() const;
  std::vector<std::string> needed_columns() const;
  /// Columns with a stated accuracy of which one reading stands in several places. Interval
  /// arithmetic lets it err differently in each, which is safe but not exact.
  std::vector<std::string> repeated_uncertain_columns() const;

  /// The model for predicting: its left sides are read only where their accuracy needs them.
  Model without_outputs() const;
  Model without_noise() const;
};

/// The names in the equations' right sides that are not columns of the table, in order.
std::vector<std::string> find_parameters(const std::vector<Source>& equations,
                                         const data::Table& table);

}  // namespace hullfit::model
