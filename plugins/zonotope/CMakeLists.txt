hullfit_add_bundled_plugin(zonotope fmt::fmt)
