hullfit_add_bundled_plugin(polytope fmt::fmt)
