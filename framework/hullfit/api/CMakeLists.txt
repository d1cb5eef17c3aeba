# The entry that the command line and the bindings share. It is static and not installed, so its
# headers are free to change.
add_library(hullfit_api_core STATIC
  flags.cpp follower.cpp job.cpp parameter_notes.cpp replay.cpp responses.cpp sharded_fit.cpp
  shards.cpp study.cpp track.cpp track_result.cpp)
add_library(hullfit::api_core ALIAS hullfit_api_core)
target_link_libraries(hullfit_api_core
  PUBLIC hullfit::host hullfit::text PRIVATE fmt::fmt Boost::headers)
hullfit_quicken_sanitized(api_core)

# The released functions over it.
add_library(hullfit_api SHARED api.cpp tracker.cpp)
add_library(hullfit::api ALIAS hullfit_api)
target_link_libraries(hullfit_api PUBLIC hullfit::sdk PRIVATE hullfit::api_core)
set_target_properties(hullfit_api PROPERTIES EXPORT_NAME api VERSION 1.0.0 SOVERSION 1)
