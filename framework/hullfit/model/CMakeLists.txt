hullfit_add_library(model PUBLIC hullfit::data hullfit::expression PRIVATE hullfit::text fmt::fmt)
