hullfit_add_library(text PRIVATE fmt::fmt)
