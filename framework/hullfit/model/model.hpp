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
using expression::make_operation;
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

/// left = right + error, with low ≤ error ≤ high. A linear model also has right = Σ terms + offset.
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
  /// For an output-error model, nf. Its equation is the matching ARX model's, but holds for the
  /// noise-free output: each reading of the output, lagged ones too, is off by its own error.
  std::optional<std::size_t> output_error_order;
  /// The data file's constants that the expressions hold.
  Constants constants;
  /// The signals that read no other columns than the model's, written out as they stand at lag 0.
  std::vector<std::pair<std::string, Expression>> signals;

  /// Resolves names against a table's columns. Throws `InputError` for any fault.
  static Model bind(const ModelSpec& model, const NoiseSpec& noise, const data::Table& table);
  /// The same for a model that was bound before, to the columns named in `fitted`. A name that is
  /// not one of those was a column's other name, such as its unit, and is looked up in `table`. A
  /// column that `table` lacks is no fault until it is read.
  static Model bind_again(const ModelSpec& model, const NoiseSpec& noise, const data::Table& fitted,
                          const data::Table& table);

  /// For each column that is read, the lags at which it is, in rising order. A lead is negative.
  std::map<std::size_t, std::vector<std::ptrdiff_t>> reads() const;
  /// How many rows a sample needs before its own, and after it.
  std::size_t longest_lag() const;
  std::size_t longest_lead() const;
  std::vector<std::string> needed_columns() const;
  /// Columns with a stated accuracy of which one reading stands in several places. Interval
  /// arithmetic lets it err differently in each, which is safe but not exact.
  std::vector<std::string> repeated_uncertain_columns() const;

  /// The model for predicting: its left sides are read only where their accuracy needs them.
  Model without_outputs() const;
  Model without_noise() const;
};

/// The names in the equations' right sides that are neither signals nor in the table, in order.
std::vector<std::string> find_parameters(const ModelSpec& model, const data::Table& table);

}  // namespace hullfit::model
