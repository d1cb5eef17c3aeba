find_package(Catch2 2.13 REQUIRED GLOBAL)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(hullfit_test_support STATIC ${sources})
target_include_directories(hullfit_test_support PUBLIC "${PROJECT_SOURCE_DIR}/tests")
target_link_libraries(hullfit_test_support PUBLIC hullfit::sdk Catch2::Catch2)
target_compile_options(hullfit_test_support PRIVATE -O0)
target_compile_definitions(hullfit_test_support PUBLIC
  CATCH_CONFIG_FAST_COMPILE
  HULLFIT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
