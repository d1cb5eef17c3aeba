set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The hullfit project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "guaranteed parameter bounds from data with bounded errors")
set(CPACK_PACKAGE_DESCRIPTION
  "Set-membership estimation for linear and nonlinear models,\nwith estimators as plugins and an SDK for more.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What building a plugin needs.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, make, g++, libglpk-dev, libgmp-dev, libqhull-dev, libalglib-dev")
include(CPack)
