hullfit_find_library(mpfr mpfr.h mpfr)
hullfit_add_tests(expression hullfit::expression hullfit_external::mpfr hullfit_external::gmp)
