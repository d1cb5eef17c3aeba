hullfit_add_library(search PUBLIC hullfit::sets)
