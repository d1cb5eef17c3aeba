#include <hullfit/sdk/plugin.hpp>

#include "output_error_estimator.hpp"

HULLFIT_PLUGIN(hullfit::output_error::OutputErrorEstimator)
