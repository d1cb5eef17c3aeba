hullfit_add_library(solve
  PUBLIC hullfit::sdk hullfit::expression
  PRIVATE hullfit_external::glpk hullfit_external::qhull hullfit_external::alglib)
# Not linked, so that those who build plugins do not need Eigen.
target_include_directories(hullfit_solve SYSTEM PRIVATE
  $<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>)

# One kernel source, built once for each instruction set and chosen at run time.
set(kernels internal/kernels_baseline.cpp internal/kernels_avx2.cpp internal/kernels_avx512.cpp)
set_property(SOURCE ${kernels} APPEND PROPERTY COMPILE_OPTIONS
  -O3 -ffp-contract=fast -fno-math-errno)
set_property(SOURCE ${kernels} PROPERTY SKIP_PRECOMPILE_HEADERS ON)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_property(SOURCE internal/kernels_avx2.cpp APPEND PROPERTY COMPILE_OPTIONS -mavx2 -mfma)
  set_property(SOURCE internal/kernels_avx512.cpp APPEND PROPERTY COMPILE_OPTIONS
    -mavx512f -mavx512dq -mfma)
endif()
