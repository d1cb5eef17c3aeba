#include <hullfit/sdk/plugin.hpp>

#include "polytope_estimator.hpp"

HULLFIT_PLUGIN(hullfit::polytope::PolytopeEstimator)
