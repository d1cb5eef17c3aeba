#pragma once

// What the names in a model's expressions stand for.

#include <hullfit/model/model.hpp>

namespace hullfit::model {

using Indices = std::map<std::string, std::size_t>;

bool is_built_in(const std::string& name);

/// Whether a name stands for a column although its letter case or padding differs.
bool is_loosely_a_column(const data::Table& table, const std::string& name);

/// Writes signals and moving means out, so that a bound expression holds only numbers, parameters,
/// and readings with their lags. Its methods throw `InputError`.
class Scope {
 public:
  /// `fitted` is as in `Model::bind_again`, or null. `parameters` may still grow. The arguments
  /// must outlive it.
  Scope(const ModelSpec& spec, const Indices& parameters, const data::Table& table,
        const data::Table* fitted);

  /// Call it first. The signals may hold the parameters that are declared by then.
  void define_signals();
  Expression resolved(const Expression& expression, const Source& source,
                      bool with_parameters = false);

  bool is_signal(const std::string& name) const { return positions_.contains(name); }
  /// Whether it is a signal, a constant or a column.
  bool knows(const std::string& name) const;

  /// Gives the model its columns, constants and signals.
  void complete(Model& model) const;

 private:
  enum class Place { data, right_side, signal };

  Expression written_out(const Expression& expression, const Source& source, Place place);
  Expression signal_at(const Node& use, const Source& source, Place place);
  void resolve(Node& node, const Source& source, Place place);
  [[noreturn]] void fail_as_unknown(const Node& node, const Source& source, Place place) const;
  bool is_constant(const std::string& name, Place place) const;
  /// What the table calls the column that the model calls `name`.
  std::optional<std::string> column_name(std::string name) const;
  void spend(std::size_t parts, const Source& source);
  /// With each column's index among the model's in place of that among `named_`.
  Expression for_model(const Expression& expression) const;

  const ModelSpec& spec_;
  const Indices& parameters_;
  const data::Table& table_;
  const data::Table* fitted_;
  /// Of all the signals, by name.
  Indices positions_;
  /// Those defined so far.
  std::vector<Expression> signals_;
  /// Every column that has a mention, if only in a signal that is never used.
  std::vector<std::string> named_;
  Indices named_positions_;
  /// From a position among `named_` to that among the model's columns.
  std::map<std::size_t, std::size_t> used_;
  Constants constants_;
  std::size_t parts_written_ = 0;
};

}  // namespace hullfit::model
