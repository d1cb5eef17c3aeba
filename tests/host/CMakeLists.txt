hullfit_add_tests(host hullfit::host)
add_dependencies(test_host hullfit)
