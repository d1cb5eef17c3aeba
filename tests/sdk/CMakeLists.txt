hullfit_add_tests(sdk)
