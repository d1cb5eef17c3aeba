hullfit_add_tests(host hullfit::host)
get_property(bundled_plugins GLOBAL PROPERTY HULLFIT_BUNDLED_PLUGINS)
add_dependencies(test_host ${bundled_plugins})
