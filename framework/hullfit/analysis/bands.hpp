#pragma once

// What a set says about samples, in the user's terms.

#include <hullfit/model/samples.hpp>
#include <hullfit/sdk/set.hpp>

namespace hullfit::analysis {

/// Presents samples, which must outlive it, one at a time.
class SampleReader {
 public:
  explicit SampleReader(const model::Samples& samples);

  /// Valid until the next call.
  const Sample& at(std::size_t sample);

  /// The left side of an output's equation, as measured.
  double measured(std::size_t sample, std::size_t output) const;
  /// False only if no point of the set, with no admissible noise, gives the sample.
  bool explains(const Set& set, std::size_t sample) { return set.explains(at(sample)); }
  /// Where each left side may fall, noise included.
  std::vector<Interval> bands(const Set& set, std::size_t sample);
  /// Where the model's value of each left side lies. For samples built without noise.
  std::vector<Interval> model_values(const Set& set, std::size_t sample);

 private:
  Interval shifted(Interval band, std::size_t row, double padding) const;
  double rounding_of(std::size_t row) const;

  const Problem& problem_;
  const Column& shift_;
  Vector numbers_;
  Sample sample_;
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
