#pragma once

// What can be asked of a set about each new sample.

#include <hullfit/analysis/bands.hpp>
#include <hullfit/analysis/warnings.hpp>
#include <string>
#include <vector>

namespace hullfit::analysis {

/// A table of numbers with a line for each answered sample.
struct Answers {
  std::vector<std::string> columns;
  /// Each line's data row, from 1.
  std::vector<std::size_t> rows;
  /// Line after line, a number for each column.
  Vector cells;
};

class Question {
 public:
  virtual ~Question() = default;

  /// The variant of the fitted model that the samples must be built with.
  virtual model::Model adapt(const model::Model& fitted) const = 0;
  virtual std::vector<std::string> columns(const model::Model& model) const = 0;
  /// Appends a number for each column, or appends none and returns false to leave the sample out.
  virtual bool answer(const Set& set, SampleReader& reader, std::size_t sample, Vector& cells) = 0;
  /// How many samples to answer between two signs of life.
  virtual std::size_t batch_size() const { return 4096; }

  /// About the samples answered so far.
  Warnings& warnings() { return warnings_; }

 private:
  Warnings warnings_;
};

/// Where each output may fall: as measured or, if `noise_free`, as the model's value.
class Prediction final : public Question {
 public:
  explicit Prediction(bool noise_free = false) : noise_free_(noise_free) {}

  model::Model adapt(const model::Model& fitted) const override;
  std::vector<std::string> columns(const model::Model& model) const override;
  bool answer(const Set& set, SampleReader& reader, std::size_t sample, Vector& cells) override;

 private:
  bool noise_free_;
};

/// The samples that the set cannot explain, with their outputs and bands. With `all`, the others
/// too, and a last column that is 1 for those flagged.
class Check final : public Question {
 public:
  explicit Check(bool all = false) : all_(all) {}

  model::Model adapt(const model::Model& fitted) const override { return fitted; }
  std::vector<std::string> columns(const model::Model& model) const override;
  bool answer(const Set& set, SampleReader& reader, std::size_t sample, Vector& cells) override;

  std::size_t checked() const { return checked_; }
  std::size_t flagged() const { return flagged_; }

 private:
  bool all_;
  std::size_t checked_ = 0;
  std::size_t flagged_ = 0;
};

}  // namespace hullfit::analysis
