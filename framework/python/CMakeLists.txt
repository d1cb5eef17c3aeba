# The Python package, importable from PROJECT_BINARY_DIR/python. The rest needs no Python.
if(NOT HULLFIT_PYTHON OR HULLFIT_SANITIZE OR HULLFIT_FUZZ)
  return()
endif()
if(HULLFIT_PYTHON STREQUAL "AUTO")
  set(urgency QUIET)
else()
  set(urgency REQUIRED)
endif()
# The system's packages are for the system's interpreter, whichever is first on PATH.
if(NOT Python_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python 3.10 ${urgency} COMPONENTS Interpreter Development.Module)
set(PYBIND11_NOPYTHON ON)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)
find_package(pybind11 2.10 ${urgency} CONFIG)
if(NOT Python_FOUND OR NOT pybind11_FOUND)
  return()
endif()

set(package "${PROJECT_BINARY_DIR}/python/hullfit")
file(GLOB sources CONFIGURE_DEPENDS binding/*.cpp)
Python_add_library(hullfit_python MODULE WITH_SOABI ${sources})
target_link_libraries(hullfit_python PRIVATE
  hullfit::api_core hullfit::report hullfit::contract hullfit::sets
  hullfit::text fmt::fmt pybind11::headers)
# The binding only passes calls on, and its templates take twice as long to optimise further.
target_compile_options(hullfit_python PRIVATE -O1)
set_target_properties(hullfit_python PROPERTIES
  OUTPUT_NAME _core
  LIBRARY_OUTPUT_DIRECTORY "${package}"
  INSTALL_RPATH "$ORIGIN/_prefix/lib"
  INTERPRETER "${Python_EXECUTABLE}")
add_dependencies(hullfit_python hullfit)
# Only a wheel asks for this component. It has the rest of the installed tree in _prefix.
install(TARGETS hullfit_python LIBRARY DESTINATION . COMPONENT python EXCLUDE_FROM_ALL)

file(GLOB stale "${package}/*.py")
file(REMOVE ${stale} "${package}/py.typed")
file(MAKE_DIRECTORY "${package}")
file(GLOB modules CONFIGURE_DEPENDS hullfit/*.py hullfit/*.pyi hullfit/py.typed)
foreach(module IN LISTS modules)
  cmake_path(GET module FILENAME name)
  file(CREATE_LINK "${module}" "${package}/${name}" SYMBOLIC)
endforeach()
