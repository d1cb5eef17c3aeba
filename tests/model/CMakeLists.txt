hullfit_add_tests(model hullfit::model)
