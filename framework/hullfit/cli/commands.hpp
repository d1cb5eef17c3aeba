#pragma once

#include "arguments.hpp"

namespace hullfit::cli {

Command run_command();
Command fit_command();
Command compare_command();
Command predict_command();
Command check_command();
Command invert_command();
Command orders_command();
Command study_command();
Command track_command();
Command simulate_command();
Command response_command();
Command inspect_command();
Command plugins_command();
Command plugin_new_command();
Command plugin_test_command();
Command schema_command();

}  // namespace hullfit::cli
