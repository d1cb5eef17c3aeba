#include <hullfit/sdk/plugin.hpp>

#include "paving_estimator.hpp"

HULLFIT_PLUGIN(hullfit::paving::PavingEstimator)
