#include <hullfit/sdk/plugin.hpp>

#include "ellipsoid_estimator.hpp"

HULLFIT_PLUGIN(hullfit::ellipsoid::EllipsoidEstimator)
