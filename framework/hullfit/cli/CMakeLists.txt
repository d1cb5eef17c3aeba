file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(hullfit ${sources})
target_link_libraries(hullfit PRIVATE
  hullfit::report hullfit::contract hullfit::text fmt::fmt Boost::program_options Threads::Threads)
