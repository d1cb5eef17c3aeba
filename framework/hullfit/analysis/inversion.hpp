#pragma once

#include <hullfit/analysis/questions.hpp>

namespace hullfit::analysis {

struct OpenModel;
class Exclusion;
class NonlinearPreimages;
class OpenSample;
struct Preimage;

/// Which of the model's columns a user's name means. Throws `InputError` unless the model reads it,
/// at one lag only.
std::size_t column_to_invert(const model::Model& model, const std::string& name);

/// The training range, and as much again on each side.
Interval default_search(Interval training_range);

/// Every value of one column that could have given the rest of a sample: the hull of those within a
/// finite interval, and the number of separate pieces. With no piece, the hull's ends are NaN.
class Inversion final : public Question {
 public:
  /// `column` is from `column_to_invert`. `training_range` serves only to warn.
  Inversion(const model::Model& fitted, std::size_t column, Interval within,
            Interval training_range = {});
  ~Inversion() override;

  model::Model adapt(const model::Model& fitted) const override;
  std::vector<std::string> columns(const model::Model& model) const override;
  bool answer(const Set& set, SampleReader& reader, std::size_t sample, Vector& cells) override;
  std::size_t batch_size() const override { return 64; }

 private:
  Preimage find(const Set& set, const OpenSample& sample, Interval within);
  void warn(std::size_t row, const std::vector<Interval>& pieces, bool is_rough);

  std::string name_;
  Interval within_;
  Interval training_range_;
  std::unique_ptr<const OpenModel> model_;
  /// For the set last asked about.
  std::unique_ptr<Exclusion> exclusion_;
  std::unique_ptr<NonlinearPreimages> nonlinear_;
};

}  // namespace hullfit::analysis
