#pragma once

#include <cstddef>

namespace hullfit::analysis {

/// The share of new samples that a band explains, at this confidence, if a convex program in so
/// many variables fitted it to independent samples like them (Campi and Garatti 2008). It is 1 − ε,
/// where Σ_{i<d} C(N,i)·εⁱ·(1−ε)^(N−i) = 1 − confidence.
double reliable_share(std::size_t samples, std::size_t decision_variables, double confidence);

}  // namespace hullfit::analysis
