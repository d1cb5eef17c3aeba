# The installed tree is relocatable. The build tree gets the same CMake package and plugin template,
# so plugins can be built against either.
include(CMakePackageConfigHelpers)

set(libraries sdk expression solve sets search api)
set(package_dir lib/cmake/hullfit)
get_property(bundled_plugins GLOBAL PROPERTY HULLFIT_BUNDLED_PLUGINS)

set_target_properties(hullfit PROPERTIES INSTALL_RPATH "$ORIGIN/../lib")
set_target_properties(hullfit_api PROPERTIES INSTALL_RPATH "$ORIGIN")
set_target_properties(${bundled_plugins} PROPERTIES INSTALL_RPATH "$ORIGIN/../..")
add_dependencies(hullfit ${bundled_plugins})

list(TRANSFORM libraries PREPEND hullfit_ OUTPUT_VARIABLE library_targets)
# hullfit::text has no installed headers; hullfit::expression links it.
install(TARGETS hullfit hullfit_text ${library_targets} EXPORT hullfit
  RUNTIME DESTINATION bin LIBRARY DESTINATION lib ARCHIVE DESTINATION lib)
install(TARGETS ${bundled_plugins} LIBRARY DESTINATION "${HULLFIT_PLUGIN_DIR}")
# The other headers in api include the host's, which are not installed.
install(FILES framework/hullfit/api/api.hpp framework/hullfit/api/tracker.hpp
  DESTINATION include/hullfit/api)
list(REMOVE_ITEM libraries api)
foreach(library IN LISTS libraries)
  install(DIRECTORY framework/hullfit/${library} DESTINATION include/hullfit
    FILES_MATCHING PATTERN "*.hpp" PATTERN internal EXCLUDE)
endforeach()

install(DIRECTORY configs examples DESTINATION share/hullfit)
install(FILES README.md DESTINATION share/doc/hullfit)
install(DIRECTORY docs DESTINATION share/doc/hullfit PATTERN "*.1" EXCLUDE)
install(FILES docs/hullfit.1 DESTINATION share/man/man1)
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/share/hullfit")
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/examples" "${PROJECT_BINARY_DIR}/share/hullfit/examples"
  SYMBOLIC)

# The Octave functions find the program from where they are, so the build has a copy in that place.
install(DIRECTORY framework/octave DESTINATION share/hullfit)
file(GLOB_RECURSE functions CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}/framework"
  framework/octave/*.m)
foreach(file IN LISTS functions)
  configure_file(framework/${file} share/hullfit/${file} COPYONLY)
endforeach()

set(package_files hullfitConfig.cmake HullfitAddPlugin.cmake HullfitSolvers.cmake)
foreach(file IN LISTS package_files)
  configure_file(cmake/${file} ${package_dir}/${file} COPYONLY)
  install(FILES cmake/${file} DESTINATION ${package_dir})
endforeach()
# Whatever was written against an earlier release keeps working.
write_basic_package_version_file("${PROJECT_BINARY_DIR}/${package_dir}/hullfitConfigVersion.cmake"
  COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/${package_dir}/hullfitConfigVersion.cmake"
  DESTINATION ${package_dir})
install(EXPORT hullfit NAMESPACE hullfit:: FILE hullfitTargets.cmake DESTINATION ${package_dir})
export(EXPORT hullfit NAMESPACE hullfit::
  FILE "${PROJECT_BINARY_DIR}/${package_dir}/hullfitTargets.cmake")
