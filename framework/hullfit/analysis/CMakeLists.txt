hullfit_add_library(analysis PUBLIC hullfit::model PRIVATE hullfit::solve hullfit::text fmt::fmt)
