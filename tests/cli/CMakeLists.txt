hullfit_add_tests(cli hullfit::host)
add_dependencies(test_cli hullfit)
set_tests_properties(cli PROPERTIES LABELS end-to-end)
