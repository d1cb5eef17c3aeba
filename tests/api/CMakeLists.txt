hullfit_add_tests(api hullfit::api hullfit::api_core hullfit::report hullfit::sets)
get_property(bundled_plugins GLOBAL PROPERTY HULLFIT_BUNDLED_PLUGINS)
add_dependencies(test_api ${bundled_plugins})
