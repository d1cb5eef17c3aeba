cmake_minimum_required(VERSION 3.24)
project(diamond LANGUAGES CXX)

find_package(hullfit REQUIRED)
hullfit_add_plugin(diamond diamond.cpp)
