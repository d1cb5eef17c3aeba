#pragma once

// What a set says about samples, in the user's terms.

#include <hullfit/analysis/direction_rounding.hpp>
#include <hullfit/model/samples.hpp>
#include <hullfit/sdk/set.hpp>

namespace hullfit::analysis {

/// Presents samples, which must outlive it, one at a time. What it says of them with a set holds
/// for their numbers as typed.
class SampleReader {
 public:
  explicit SampleReader(const model::Samples& samples);

  const model::Samples& samples() const { return samples_; }
  /// The stored numbers, with the output's rounding in the noise. Valid until the next call.
  const Sample& at(std::size_t sample);
  /// The left side of an output's equation, as measured.
  double measured(std::size_t sample, std::size_t output) const;

  /// False only if no point of the set, with no admissible noise, gives the sample.
  bool explains(const Set& set, std::size_t sample);
  /// Where each left side may fall, noise included.
  std::vector<Interval> bands(const Set& set, std::size_t sample);
  /// Where the model's value of each left side lies. For samples built without noise.
  std::vector<Interval> model_values(const Set& set, std::size_t sample);

 private:
  /// As `at`, with the regressors' rounding in the noise too.
  const Sample& for_set(const Set& set, std::size_t sample);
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

}  // namespace hullfit::analysis
