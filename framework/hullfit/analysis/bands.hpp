#pragma once

// What a set says about samples, in the user's terms.

#include <hullfit/analysis/direction_rounding.hpp>
#include <hullfit/model/samples.hpp>
#include <hullfit/sdk/set.hpp>

namespace hullfit::search {
class Atlas;
class OutputErrorPredictor;
}  // namespace hullfit::search

namespace hullfit::analysis {

class NonlinearReader;

/// What the reader of a nonlinear model's bands should know.
struct Caveats {
  /// The search stopped before they were near the attained ones.
  bool is_rough = false;
  /// The model has no value on a part of the set, which they leave out.
  bool has_hole = false;
};

/// Presents samples, which must outlive it, one at a time. What it says of them with a set holds
/// for their numbers as typed.
class SampleReader {
 public:
  /// Readers of a nonlinear model share their work on a set through an atlas of it, which must
  /// outlive them.
  explicit SampleReader(const model::Samples& samples, const search::Atlas* atlas = nullptr);

  /// An output-error model's bands rest on the samples before. A reader of the next samples of a
  /// stream goes on from this one's by being given its memory.
  using Memory = std::shared_ptr<search::OutputErrorPredictor>;
  const Memory& memory() const { return predictor_; }
  void go_on_from(Memory memory);

  const model::Samples& samples() const { return samples_; }
  /// The stored numbers, with the output's rounding in the noise. Valid until the next call. A
  /// nonlinear sample has no regressors.
  const Sample& at(std::size_t sample);
  /// The left side of an output's equation, as measured.
  double measured(std::size_t sample, std::size_t output) const;

  /// False only if no point of the set, with no admissible noise, gives the sample.
  bool explains(const Set& set, std::size_t sample);
  /// Where each left side may fall, noise included. Empty where the model has no value on the set.
  std::vector<Interval> bands(const Set& set, std::size_t sample);
  /// Where the model's value of each left side lies. For samples built without noise, but for an
  /// output-error model's.
  std::vector<Interval> model_values(const Set& set, std::size_t sample);
  /// Of the last bands or values.
  Caveats caveats() const { return caveats_; }

 private:
  /// As `at`, with the regressors' rounding in the noise too.
  const Sample& for_set(const Set& set, std::size_t sample);
  /// As `at`, with the noise of a set that has its own, unless `is_noise_free`.
  NonlinearReader& for_nonlinear(const Set& set, std::size_t sample, bool is_noise_free = false);
  std::vector<Interval> nonlinear_bands(const Set& set, std::size_t sample, bool is_noise_free);
  search::OutputErrorPredictor& predictor_for(const Set& set);
  Interval shifted(Interval band, std::size_t row) const;

  const model::Samples& samples_;
  const Problem& problem_;
  Vector regressors_;
  Vector outputs_;
  Vector noise_;
  Vector spreads_;
  Sample sample_;
  /// For each output, how much of the noise is rounding.
  Vector rounding_;
  Vector errors_;
  /// For the set last asked about, which must outlive the reader.
  std::optional<DirectionRounding> directions_;
  bool set_has_own_noise_ = false;
  const search::Atlas* atlas_;
  std::shared_ptr<NonlinearReader> nonlinear_;
  Memory predictor_;
  Vector own_noise_;
  Caveats caveats_;
};

struct Score {
  std::size_t rows = 0;
  std::size_t outside = 0;
  /// The first `most_listed_samples` of those outside.
  std::vector<std::size_t> outside_samples;
  double mean_width = 0;
  /// Fewer than `rows` if the mean is of evenly spaced rows, to keep within the time allowed.
  std::size_t width_rows = 0;
};

inline constexpr std::size_t most_listed_samples = 100'000;

/// Every sample is judged. Band widths stop once they have taken about `seconds`.
Score score(const Set& set, const model::Samples& samples, double seconds, const Context& context);
/// The same for a run that did not ask for scores. A nonlinear model's bands get a few
/// milliseconds' work; if that does not settle them, `mean_width` is NaN and `width_rows` 0.
Score score_in_passing(const Set& set, const model::Samples& samples, double seconds,
                       const Context& context);

}  // namespace hullfit::analysis
