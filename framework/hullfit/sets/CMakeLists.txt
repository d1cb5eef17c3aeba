hullfit_add_library(sets PUBLIC hullfit::solve)
