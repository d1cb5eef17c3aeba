hullfit_add_tests(text hullfit::text)
