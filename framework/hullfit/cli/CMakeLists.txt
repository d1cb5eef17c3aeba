file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(hullfit ${sources})
target_link_libraries(hullfit PRIVATE
  hullfit::api_core hullfit::report hullfit::contract hullfit::text
  fmt::fmt Boost::program_options Threads::Threads)
