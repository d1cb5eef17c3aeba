find_package(Catch2 2.13 REQUIRED GLOBAL)

add_library(hullfit_test_tools STATIC awkward.cpp plant.cpp process.cpp simulation.cpp)
target_include_directories(hullfit_test_tools PUBLIC "${PROJECT_SOURCE_DIR}/tests")
target_link_libraries(hullfit_test_tools PUBLIC hullfit::sdk)
target_compile_definitions(hullfit_test_tools PUBLIC
  HULLFIT_SOURCE_DIR="${PROJECT_SOURCE_DIR}" HULLFIT_BINARY_DIR="${PROJECT_BINARY_DIR}")

add_library(hullfit_test_support STATIC main.cpp exact.cpp)
target_link_libraries(hullfit_test_support
  PUBLIC hullfit_test_tools Catch2::Catch2 PRIVATE Boost::headers)
target_compile_definitions(hullfit_test_support PUBLIC CATCH_CONFIG_FAST_COMPILE)
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)
# Catch2's macros use __COUNTER__.
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 22)
  target_compile_options(hullfit_test_support PUBLIC -Wno-c2y-extensions)
endif()
