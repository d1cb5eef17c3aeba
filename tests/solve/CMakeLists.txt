hullfit_add_tests(solve hullfit::solve hullfit_external::glpk)
if(HULLFIT_SANITIZE)
  target_compile_definitions(test_solve PRIVATE HULLFIT_SANITIZE)
endif()

foreach(instructions baseline avx2)
  add_test(NAME solve_${instructions} COMMAND test_solve "[kernels]")
  set_tests_properties(solve_${instructions} PROPERTIES
    LABELS unit ENVIRONMENT HULLFIT_SIMD=${instructions})
endforeach()
