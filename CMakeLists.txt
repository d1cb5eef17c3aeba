cmake_minimum_required(VERSION 3.24)
project(hullfit VERSION 0.2.0 DESCRIPTION "Set-membership estimation" LANGUAGES C CXX)

option(HULLFIT_BUILD_TESTS "Build the tests and the benchmark" ON)
option(HULLFIT_WERROR "Treat compiler warnings as errors" OFF)
option(HULLFIT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(HULLFIT_FUZZ "Build the libFuzzer targets (needs clang)" OFF)

include(cmake/BuildSettings.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)
include(cmake/HullfitAddPlugin.cmake)

hullfit_add_subdirectories(framework/hullfit)
hullfit_add_subdirectories(plugins)
include(cmake/Install.cmake)
include(cmake/Package.cmake)

if(HULLFIT_BUILD_TESTS)
  enable_testing()
  add_custom_target(unit_tests)
  hullfit_add_subdirectories(tests)
endif()
