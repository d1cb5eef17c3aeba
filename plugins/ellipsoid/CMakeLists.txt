hullfit_add_bundled_plugin(ellipsoid fmt::fmt)
