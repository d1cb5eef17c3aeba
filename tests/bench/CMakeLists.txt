file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(hullfit_bench ${sources})
target_link_libraries(hullfit_bench PRIVATE
  hullfit::api hullfit::analysis hullfit_test_tools hullfit_external::glpk Eigen3::Eigen fmt::fmt)
set_target_properties(hullfit_bench PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests/bin")
set_source_files_properties(baselines.cpp PROPERTIES COMPILE_OPTIONS -O3)
add_dependencies(hullfit_bench hullfit)
