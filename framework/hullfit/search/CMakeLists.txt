hullfit_add_library(search PUBLIC hullfit::sets)
hullfit_inline_fmt(hullfit_search)
