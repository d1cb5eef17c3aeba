#pragma once

// A model and its noise as the user wrote them, before any data are seen.

#include <cstddef>
#include <hullfit/expression/expression.hpp>
#include <map>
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

/// An input that is read `nb` times, from the lag `nk` on.
struct InputOrders {
  Source name;
  std::size_t nb = 0;
  std::size_t nk = 1;
};

/// The orders of A·y = B·u + e, or for an output error of y = (B/F)·u + e, where `na` is F's.
struct Arx {
  std::size_t na = 0;
  std::vector<InputOrders> inputs;
  bool is_output_error = false;
};

/// Numbers that a data file gives by name.
using Constants = std::map<std::string, double>;

/// Either `equations`, or an `output` with `regressors` or `arx`.
struct ModelSpec {
  std::vector<Source> parameters;
  std::vector<Source> equations;
  Source output;
  std::vector<Source> regressors;
  std::optional<Arx> arx;
  bool intercept = false;
  /// Named expressions; each may use those before it.
  std::vector<Named<Source>> signals;
  /// Those of the fit's file, for other data that lack them.
  Constants constants;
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
