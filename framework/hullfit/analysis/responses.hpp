#pragma once

// What all the models of a set do with an input. These need a model that is linear in its lagged
// outputs, with any expressions of the parameters as coefficients.

#include <hullfit/analysis/model_set.hpp>
#include <hullfit/analysis/simulation.hpp>

namespace hullfit::analysis {

/// One quantity at each step or frequency.
struct Envelope {
  Vector estimate;
  /// Proved to hold the value for every model of the set.
  Box bounds;
  /// What some models of the set give. The exact envelope lies between this and `bounds`.
  Box attained;

  bool is_bounded() const { return hullfit::is_bounded(bounds); }
  /// The largest ratio of a bound's width to the attained one, widths of mere rounding aside.
  double width_ratio() const;
};

/// How much work may go into splitting the set, in about nanoseconds. It decides only how close an
/// envelope comes, and the answer does not depend on the machine.
inline constexpr double default_effort = 3e9;

bool is_linear_system(const model::Model& model);

/// The inputs that enter only as lagged copies times coefficients, so that they have a response.
std::vector<std::string> inputs_of(const model::Model& model);

/// By output. The first outputs have the error that the model gives their readings: the noise bound
/// for an output error, and any stated accuracy. The inputs are taken as recorded.
std::vector<Envelope> simulate_set(const Course& course, const ModelSet& models,
                                   const Context& context = {}, double effort = default_effort);

/// By output, for k = 0 … count − 1: from rest, what a unit step at k = 0 adds. `input` counts
/// among `inputs_of`.
std::vector<Envelope> step_response(const model::Model& model, const ModelSet& models,
                                    std::size_t input, std::size_t count,
                                    const Context& context = {}, double effort = default_effort);

struct BodeBand {
  Envelope magnitude;
  /// In degrees. The estimate's is unwrapped, and each model's lies in the bounds up to whole
  /// turns. They are infinite where the magnitude may be zero.
  Envelope phase;
};

/// At rising frequencies in radians a sample, from 0 to π.
BodeBand frequency_response(const model::Model& model, const ModelSet& models, std::size_t input,
                            std::size_t output, const Vector& frequencies,
                            const Context& context = {}, double effort = default_effort);

/// Evenly spaced on a logarithmic scale up to π, from well below the slowest pole at `point`.
Vector bode_frequencies(const model::Model& model, VectorView point, std::size_t count);

}  // namespace hullfit::analysis
