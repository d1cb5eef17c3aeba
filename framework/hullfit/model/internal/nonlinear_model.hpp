#pragma once

#include "quantities.hpp"

namespace hullfit::model {

/// The right sides as functions of the parameters and of inputs. Each largest part that reads only
/// exact data is one input, and so is each reading with a stated accuracy. Parts that are written
/// alike share their input, so a reading errs by the same amount wherever it stands in a sample.
NonlinearModel nonlinear_model_of(const Model& model, const Quantities& quantities);

}  // namespace hullfit::model
