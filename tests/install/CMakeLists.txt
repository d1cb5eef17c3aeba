hullfit_add_tests(install END_TO_END hullfit::host)
