hullfit_add_library(host
  PUBLIC hullfit::analysis hullfit::solve
  PRIVATE hullfit::sets hullfit::text fmt::fmt yaml-cpp nlohmann_json::nlohmann_json
          Boost::headers ${CMAKE_DL_LIBS})
target_compile_definitions(hullfit_host PRIVATE
  BOOST_DLL_USE_STD_FS HULLFIT_VERSION="${PROJECT_VERSION}")
