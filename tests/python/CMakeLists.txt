# Each test_NAME.py is the test python_NAME.
if(NOT TARGET hullfit_python)
  return()
endif()
get_target_property(interpreter hullfit_python INTERPRETER)
file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file IN LISTS files)
  cmake_path(GET file STEM name)
  string(REGEX REPLACE "^test_" "python_" name ${name})
  add_test(NAME ${name} COMMAND "${interpreter}" -m pytest -q -p no:cacheprovider "${file}")
  set_tests_properties(${name} PROPERTIES LABELS python
    ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;PYTEST_DISABLE_PLUGIN_AUTOLOAD=1")
endforeach()
