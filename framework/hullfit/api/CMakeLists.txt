hullfit_add_library(api SHARED PUBLIC hullfit::sdk PRIVATE hullfit::host)
set_target_properties(hullfit_api PROPERTIES VERSION 1.0.0 SOVERSION 1)
