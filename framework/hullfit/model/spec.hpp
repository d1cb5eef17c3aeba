#pragma once

// A model and its noise as the user wrote them, before any data are seen.

#include <cstddef>
#include <hullfit/expression/expression.hpp>
#include <optional>
#include <string>
#include <vector>

namespace hullfit::model {

inline constexpr std::size_t most_parameters = 1'000;
inline constexpr std::size_t most_outputs = 200;

using expression::most_lag;
using expression::Source;

template <typename Entry>
struct Named {
  Source name;
  Entry entry;
};

struct Arx {
  Source input;
  std::size_t na = 0;
  std::size_t nb = 0;
  std::size_t nk = 1;
};

/// Either `equations`, or an `output` with `regressors` or `arx`.
struct ModelSpec {
  std::vector<Source> parameters;
  std::vector<Source> equations;
  Source output;
  std::vector<Source> regressors;
  std::optional<Arx> arx;
  bool intercept = false;
};

/// [low, high], or ±high.
struct Bound {
  std::optional<Source> low;
  Source high;
};

struct NoiseSpec {
  std::optional<Bound> bound;
  std::vector<Named<Bound>> bound_by_output;
  std::optional<double> energy;
  std::optional<Source> regressors;
  std::vector<Named<Source>> regressors_by_parameter;
  std::vector<Named<Source>> columns;
  std::size_t outliers = 0;
};

}  // namespace hullfit::model
