# Finds a library that ships no usable CMake package, as the target hullfit_external::NAME.
function(hullfit_find_library name header library)
  if(TARGET hullfit_external::${name})
    return()
  endif()
  find_path(HULLFIT_${name}_INCLUDE_DIR ${header} REQUIRED)
  find_library(HULLFIT_${name}_LIBRARY ${library} REQUIRED)
  add_library(hullfit_external::${name} UNKNOWN IMPORTED GLOBAL)
  set_target_properties(hullfit_external::${name} PROPERTIES
    IMPORTED_LOCATION "${HULLFIT_${name}_LIBRARY}"
    INTERFACE_INCLUDE_DIRECTORIES "${HULLFIT_${name}_INCLUDE_DIR}")
endfunction()

hullfit_find_library(gmp gmpxx.h gmp)
hullfit_find_library(glpk glpk.h glpk)
hullfit_find_library(qhull libqhull_r/qhull_ra.h qhull_r)
hullfit_find_library(alglib libalglib/optimization.h alglib)
