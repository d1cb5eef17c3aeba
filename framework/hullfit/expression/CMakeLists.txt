hullfit_add_library(expression PUBLIC hullfit::sdk PRIVATE hullfit::text hullfit_external::gmp)
hullfit_inline_fmt(hullfit_expression)
