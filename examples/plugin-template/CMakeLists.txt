cmake_minimum_required(VERSION 3.24)
project(my-plugin LANGUAGES CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(hullfit REQUIRED HINTS "@HULLFIT_PREFIX@")
hullfit_add_plugin(my-plugin estimator.cpp)

enable_testing()
add_test(NAME contract COMMAND hullfit::hullfit plugin test $<TARGET_FILE:my-plugin>)
