hullfit_add_library(sdk SHARED PRIVATE fmt::fmt Threads::Threads)
target_compile_features(hullfit_sdk PUBLIC cxx_std_20)
# Code built for different processors must agree on how Eigen aligns, or it corrupts the heap.
target_compile_definitions(hullfit_sdk PUBLIC
  EIGEN_MAX_ALIGN_BYTES=64 EIGEN_MAX_STATIC_ALIGN_BYTES=16)
set_target_properties(hullfit_sdk PROPERTIES VERSION 1.0.0 SOVERSION 1)
