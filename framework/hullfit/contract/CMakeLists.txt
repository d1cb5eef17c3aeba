hullfit_add_library(contract
  PUBLIC hullfit::sdk
  PRIVATE hullfit::host hullfit::solve hullfit::text hullfit_external::gmp fmt::fmt)
