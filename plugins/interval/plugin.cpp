#include <hullfit/sdk/plugin.hpp>

#include "interval_estimator.hpp"

HULLFIT_PLUGIN(hullfit::interval::IntervalEstimator)
