hullfit_add_tests(install hullfit::host)
add_dependencies(test_install hullfit hullfit_api)
set_tests_properties(install PROPERTIES LABELS end-to-end)
