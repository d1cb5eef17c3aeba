hullfit_add_library(model PUBLIC hullfit::data PRIVATE hullfit::text fmt::fmt)
