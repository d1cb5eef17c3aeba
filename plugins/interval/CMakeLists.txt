hullfit_add_bundled_plugin(interval fmt::fmt)
