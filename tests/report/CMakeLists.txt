hullfit_add_tests(report hullfit::report)
