hullfit_add_tests(sets hullfit::sets)
