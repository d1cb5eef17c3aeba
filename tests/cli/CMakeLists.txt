hullfit_add_tests(cli END_TO_END hullfit::contract hullfit::host)
