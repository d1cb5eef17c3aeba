hullfit_add_bundled_plugin(parallelotope fmt::fmt)
