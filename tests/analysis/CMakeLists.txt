hullfit_add_tests(analysis hullfit::analysis hullfit::sets)
