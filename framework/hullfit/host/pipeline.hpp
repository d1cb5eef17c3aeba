#pragma once

// A pipeline, checked as far as it can be without data or plugins.

#include <hullfit/analysis/margin.hpp>
#include <hullfit/data/read.hpp>
#include <hullfit/host/node.hpp>
#include <hullfit/host/share.hpp>
#include <hullfit/model/samples.hpp>
#include <hullfit/model/spec.hpp>

namespace hullfit::host {

struct DataSpec {
  std::string place;
  /// One for each record. With neither files nor values, a `validate` block means the fit's own
  /// table.
  std::vector<std::filesystem::path> files;
  std::optional<data::Table> values;
  data::ReadOptions reading;
  std::optional<model::RowRange> rows;
  std::string rows_place;
  std::optional<bool> skip_missing;
};

struct Noise {
  model::NoiseSpec stated;
  /// For `bound: auto`, the factor on the least bound that fits.
  std::optional<double> margin;
  /// If given, the margin is calibrated to it instead.
  std::optional<double> confidence;
  analysis::ErrorShape shape = analysis::ErrorShape::gaussian;
  /// In place of `stated.outliers`, which is then 0.
  std::optional<Share> outlier_share;
};

struct PriorRange {
  /// The doubles nearest to the ends as typed, which print as those.
  Interval nearest;
  /// Rounded outward, for the proofs.
  Interval outer;
};

struct PriorSpec {
  /// An earlier estimator's name or, with `file`, a saved one's. Empty for a file's only one.
  model::Source estimator;
  std::optional<std::filesystem::path> file;
};

struct EstimatorSpec {
  std::string name;
  model::Source plugin;
  /// A map, or null. Only the plugin knows its types.
  Node options;
  std::optional<PriorSpec> prior;
};

struct Pipeline {
  Node tree;
  DataSpec data;
  model::ModelSpec model;
  Noise noise;
  std::vector<model::Named<PriorRange>> prior;
  std::vector<model::Source> constraints;
  std::vector<model::Named<model::Source>> derived;
  std::optional<DataSpec> validate;
  std::vector<EstimatorSpec> estimators;
  std::vector<std::filesystem::path> plugin_path;

  /// The files that running it reads, besides itself.
  std::vector<std::filesystem::path> inputs() const;
};

/// Tables in memory. Each takes the place of its block's `file` or `values`, and the block may then
/// be left out.
struct Tables {
  std::optional<data::Table> data;
  std::optional<data::Table> validation;
};

/// The keys of a `data` block that are options of the reader.
const std::vector<std::string>& reading_keys();

/// These throw `InputError` with the place, the cause and a suggestion.
Pipeline parse_pipeline(Node tree, const Tables& tables = {});
DataSpec parse_data(const Node& node, const std::string& what);
model::ModelSpec parse_model(const Node& node);
Noise parse_noise(const Node& node);

}  // namespace hullfit::host
