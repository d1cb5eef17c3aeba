#pragma once

// Dynamic models written twice, as text and as code, with simulated records and samples of sets.

#include <hullfit/analysis/model_set.hpp>
#include <hullfit/sets/polytope_set.hpp>
#include <support/simulation.hpp>

#include <model/helpers.hpp>

namespace hullfit::testing {

/// Outputs y and z, and the input u, by lag.
struct Past {
  const Matrix& outputs;
  const Vector& inputs;
  std::size_t now;

  double y(std::size_t lag) const { return lag <= now ? outputs[0][now - lag] : 0; }
  double z(std::size_t lag) const { return lag <= now ? outputs[1][now - lag] : 0; }
  double u(std::size_t lag) const { return lag <= now ? inputs[now - lag] : 0; }
};

struct KnownPlant {
  std::vector<std::string> parameters;
  std::vector<std::string> equations;
  /// One for each equation.
  std::vector<double (*)(const Vector&, const Past&)> laws;
  Vector truth;
  /// The rows that serve as history.
  std::size_t history = 2;

  /// From the first rows of `start`, or else from rest.
  Matrix run(const Vector& point, const Vector& inputs, const Matrix& start = {},
             const std::function<double()>& error = {}) const {
    Matrix outputs = start.empty() ? Matrix(laws.size(), Vector(inputs.size())) : start;
    for (std::size_t now = start.empty() ? 0 : history; now < inputs.size(); ++now) {
      for (std::size_t i = 0; i < laws.size(); ++i)
        outputs[i][now] = laws[i](point, {outputs, inputs, now}) + (error ? error() : 0);
    }
    return outputs;
  }
};

inline model::Model bind_plant(const std::vector<std::string>& parameters,
                               const std::vector<std::string>& equations,
                               const model::NoiseSpec& noise = {}) {
  model::ModelSpec spec;
  for (const std::string& name : parameters) spec.parameters.push_back(source(name));
  for (const std::string& equation : equations) spec.equations.push_back(source(equation));
  return model::Model::bind(spec, noise, data::Table::of_names("record", {"u", "v", "y", "z"}));
}

/// A simulated record of a plant, whose equations err by up to `bound`.
struct Experiment {
  Vector inputs;
  Matrix outputs;
  model::Model model;

  Experiment(const KnownPlant& plant, double bound, std::size_t rows = 120)
      : model(bind_plant(plant.parameters, plant.equations,
                         {.bound = model::Bound{{}, source(std::to_string(bound))}})) {
    Random random(3);
    for (std::size_t row = 0; row < rows; ++row)
      inputs.push_back(row % 4 == 0 ? random.uniform() : inputs.back());
    outputs = plant.run(plant.truth, inputs, {}, [&] { return random.uniform(-bound, bound); });
  }

  data::Table table() const {
    return data::Table::from_values("record", {"u", "y", "z"},
                                    {inputs, outputs.front(), outputs.back()});
  }
  Problem problem() const { return model::build_samples(model, table(), {}, {}).problem.value(); }
};

/// The corners, and points between them that the set holds, most of them on edges.
inline Matrix samples_of(const Set& set, const Matrix& corners, std::size_t count) {
  Random random(4);
  Matrix points = corners;
  for (std::size_t i = 0; i < count; ++i) {
    Vector point = corners[random.below(corners.size())];
    const Vector& other = points[random.below(i % 3 == 0 ? points.size() : corners.size())];
    const double share = random.uniform(0, 1);
    for (std::size_t j = 0; j < point.size(); ++j) point[j] += share * (other[j] - point[j]);
    if (set.contains(point)) points.push_back(std::move(point));
  }
  return points;
}

inline Matrix corners_of(const Box& box) {
  Matrix corners(std::size_t{1} << box.size());
  for (std::size_t i = 0; i < corners.size(); ++i) {
    for (std::size_t j = 0; j < box.size(); ++j)
      corners[i].push_back((i >> j & 1U) != 0 ? box[j].upper : box[j].lower);
  }
  return corners;
}

inline const KnownPlant second_order{{"a1", "a2", "b1", "b2"},
                                     {"y = -a1*y[k-1] - a2*y[k-2] + b1*u[k-1] + b2*u[k-2]"},
                                     {[](const Vector& p, const Past& x) {
                                       return -p[0] * x.y(1) - p[1] * x.y(2) + p[2] * x.u(1) +
                                              p[3] * x.u(2);
                                     }},
                                     {-1.5, 0.7, 1, 0.5}};

/// Each output feeds the other, one of them within a row.
inline const KnownPlant coupled{
    {"a", "b", "c", "d"},
    {"y = a*y[k-1] - b*z[k-1] + u[k-1]", "z - z[k-1] = c*y - d*z[k-2]"},
    {[](const Vector& p, const Past& x) { return p[0] * x.y(1) - p[1] * x.z(1) + x.u(1); },
     [](const Vector& p, const Past& x) { return x.z(1) + p[2] * x.y(0) - p[3] * x.z(2); }},
    {0.5, 0.3, 0.4, 0.2}};

}  // namespace hullfit::testing
