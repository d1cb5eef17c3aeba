#pragma once

#include <hullfit/analysis/dynamic_findings.hpp>
#include <hullfit/host/pipeline.hpp>
#include <hullfit/host/ranges.hpp>
#include <hullfit/host/registry.hpp>

namespace hullfit::host {

/// The newest result format that this release reads, and the one that it writes.
inline constexpr std::size_t result_format = 1;
inline constexpr std::size_t most_result_bytes = std::size_t{1} << 30;

struct SavedEstimate {
  std::string name;
  Plugin plugin;
  Meaning meaning = Meaning::constant;
  bool certified = false;
  /// False if a simpler set around the estimate was saved in its place.
  bool complete = true;
  /// No parameter value fitted the data that it came from.
  bool is_refuted = false;
  std::shared_ptr<const Set> set;
  /// The estimate, or the centre where none was saved.
  Vector point;
  Matrix attained;
  std::optional<analysis::Dynamics> dynamics;

  /// The warning for whoever uses a set that `is_refuted`.
  std::string refutation() const {
    return "No parameter value fitted the data of '" + name + "', so its set guarantees nothing.";
  }
};

/// A result read back from JSON. Everything throws `InputError`, naming the file.
class SavedResult {
 public:
  static SavedResult load(const std::filesystem::path& path);
  SavedResult(std::string_view json, std::string source);

  const std::vector<std::string>& parameters() const { return model_.parameters; }
  /// A column that the model reached by another name than its own, such as its unit, goes by that.
  const model::Model& model() const { return model_; }
  /// The model with those names looked up in new data, as a fit would.
  model::Model model_for(const data::Table& table) const;
  /// How many columns the model had in the fit.
  std::size_t column_count() const { return columns_.size(); }
  /// How the fit's file was read.
  const DataSpec& data() const { return data_; }
  /// Of the training data, by the fit's names for its columns. Empty if the result has none.
  const std::vector<ColumnRange>& ranges() const { return ranges_; }
  std::size_t estimate_count() const;

  /// With an empty name, the first that has a set.
  SavedEstimate estimate(const std::string& name, const Registry& registry,
                         const Guard& guard = {}) const;

 private:
  const Value& entry_of(const std::string& name) const;

  std::string source_;
  Value tree_;
  std::vector<std::string> columns_;
  model::Model model_;
  DataSpec data_;
  std::vector<ColumnRange> ranges_;
};

}  // namespace hullfit::host
