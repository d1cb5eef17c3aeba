hullfit_add_bundled_plugin(paving)
target_link_libraries(paving_code PUBLIC hullfit::search)
