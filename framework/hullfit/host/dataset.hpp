#pragma once

#include <hullfit/analysis/derived.hpp>
#include <hullfit/host/auto_bound.hpp>
#include <hullfit/host/pipeline.hpp>
#include <hullfit/model/samples.hpp>
#include <hullfit/solve/least_squares_fit.hpp>

namespace hullfit::host {

/// A table, and the model as it is bound to that.
struct Recorded {
  model::Model model;
  data::Table table;
};

/// A pipeline's data, read and turned into problems.
struct Dataset {
  std::string source;
  model::Model model;
  /// Both have a problem.
  model::Samples training;
  std::optional<model::Samples> validation;
  /// As it prints. The problem has it rounded outward.
  Box stated_prior;
  std::optional<AutoBound> auto_bound;
  std::optional<solve::LeastSquaresFit> least_squares;
  std::vector<analysis::Derived> derived;
  std::vector<std::string> notes;
  /// The files of each table. Data rows count on through them.
  std::vector<data::Record> records;
  std::vector<data::Record> validation_records;
  /// For a model with lags, what it is simulated on: the validation's table, or else the fit's.
  std::optional<Recorded> for_simulation;

  const Problem& problem() const { return *training.problem; }
  /// What follows "row" for a data row of the fit: "7", or with several records "7 of b.csv".
  std::string name_row(std::size_t data_row) const;
};

/// These throw `InputError`. `table` is the pipeline's `data`.
data::Table load_table(const DataSpec& spec, const Context& context);
Dataset build_dataset(const Pipeline& pipeline, const data::Table& table, const Context& context);

/// The validation's rows as the fit's table counts them, if they are among its own.
std::optional<model::RowRange> held_out_rows(const Pipeline& pipeline, const data::Table& table);

/// More data for a fitted model. If a file's columns cannot be found or read as they are, the
/// options with which the fit's own file was read are tried.
data::Table load_table_for(const model::Model& model, const DataSpec& spec,
                           const data::ReadOptions& fit_options, const Context& context);

/// The block's rows of a table, as samples; there is at least one.
model::Samples samples_of(const model::Model& model, const data::Table& table, const DataSpec& spec,
                          const model::SampleOptions& options, const Context& context);

}  // namespace hullfit::host
