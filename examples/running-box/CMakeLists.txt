cmake_minimum_required(VERSION 3.24)
project(running_box LANGUAGES CXX)

find_package(hullfit REQUIRED)
hullfit_add_plugin(running-box running_box.cpp)
