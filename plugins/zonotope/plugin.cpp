#include <hullfit/sdk/plugin.hpp>

#include "zonotope_estimator.hpp"

HULLFIT_PLUGIN(hullfit::zonotope::ZonotopeEstimator)
