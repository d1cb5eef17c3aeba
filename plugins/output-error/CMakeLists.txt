hullfit_add_bundled_plugin(output-error)
target_link_libraries(output-error_code PUBLIC hullfit::search)
