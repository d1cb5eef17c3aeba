#include <hullfit/sdk/plugin.hpp>

#include "parallelotope_estimator.hpp"

HULLFIT_PLUGIN(hullfit::parallelotope::ParallelotopeEstimator)
