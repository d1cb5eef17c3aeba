cmake_minimum_required(VERSION 3.24)
project(line_fit LANGUAGES CXX)

find_package(hullfit REQUIRED)
add_executable(line_fit line_fit.cpp)
target_link_libraries(line_fit PRIVATE hullfit::api)
add_executable(control_loop control_loop.cpp)
target_link_libraries(control_loop PRIVATE hullfit::api)
