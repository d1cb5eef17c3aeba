# Adds every folder under `parent` that has a CMakeLists.txt.
function(hullfit_add_subdirectories parent)
  file(GLOB lists CONFIGURE_DEPENDS "${parent}/*/CMakeLists.txt")
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory("${folder}")
  endforeach()
endfunction()

# Shortens a sanitized build. Optimising instrumented code is slow, and pays only for arithmetic.
function(hullfit_quicken_sanitized name)
  if(NOT HULLFIT_SANITIZE OR HULLFIT_FUZZ)
    return()
  endif()
  if(name MATCHES "^(api_core|data|host|model|report|text)$")
    target_compile_options(hullfit_${name} PRIVATE -O0)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    target_precompile_headers(hullfit_${name} PRIVATE
      <algorithm> <cmath> <filesystem> <functional> <map> <memory> <numeric> <optional> <span>
      <string> <variant> <vector>)
  endif()
endfunction()

# Makes the current folder the library hullfit::NAME, included as <hullfit/NAME/...>.
# The test `layout` fails if a folder includes a library that it does not link.
function(hullfit_add_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "SHARED" "" "PUBLIC;PRIVATE")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  if(arg_SHARED)
    add_library(hullfit_${name} SHARED ${sources})
  else()
    add_library(hullfit_${name} STATIC ${sources})
  endif()
  add_library(hullfit::${name} ALIAS hullfit_${name})
  set_target_properties(hullfit_${name} PROPERTIES EXPORT_NAME ${name})

  target_include_directories(hullfit_${name} PUBLIC
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/framework>" "$<INSTALL_INTERFACE:include>")
  target_link_libraries(hullfit_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  hullfit_quicken_sanitized(${name})
endfunction()

# Compiles fmt into an installed static library, so that those who link it do not need fmt.
function(hullfit_inline_fmt target)
  target_compile_definitions(${target} PRIVATE FMT_HEADER_ONLY)
  target_include_directories(${target} SYSTEM PRIVATE
    $<TARGET_PROPERTY:fmt::fmt,INTERFACE_INCLUDE_DIRECTORIES>)
endfunction()

# Makes the current folder the bundled plugin NAME. Tests link its code as NAME_code.
function(hullfit_add_bundled_plugin name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/plugin\\.cpp$")
  add_library(${name}_code STATIC ${sources})
  target_include_directories(${name}_code INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}")
  target_link_libraries(${name}_code PUBLIC hullfit::sets PRIVATE ${ARGN})

  hullfit_add_plugin(${name} plugin.cpp)
  target_link_libraries(${name} PRIVATE ${name}_code)
  set_target_properties(${name} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${HULLFIT_PLUGIN_DIR}")
  set_property(GLOBAL APPEND PROPERTY HULLFIT_BUNDLED_PLUGINS ${name})
endfunction()

# Makes the current folder's sources the Catch2 program test_NAME, linked to the given libraries.
# Unless it is END_TO_END, it joins the target unit_tests and the ctest label unit.
function(hullfit_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "END_TO_END" "" "")
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE hullfit_test_support ${arg_UNPARSED_ARGUMENTS})
  # Unoptimised test code builds in half the time; the libraries under test stay optimised.
  target_compile_options(test_${name} PRIVATE -O0)
  # Parsing Catch2 is much of the rest. Optimised code is not precompiled: GCC 12 then forgets which
  # warnings the standard library turns off.
  list(LENGTH sources count)
  if(count GREATER 3)
    target_precompile_headers(test_${name} PRIVATE <catch2/catch.hpp>)
  endif()
  set_target_properties(test_${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests/bin")
  add_test(NAME ${name} COMMAND test_${name})
  if(arg_END_TO_END)
    add_dependencies(test_${name} hullfit hullfit_api)
  else()
    add_dependencies(unit_tests test_${name})
    set_tests_properties(${name} PROPERTIES LABELS unit)
  endif()
endfunction()
