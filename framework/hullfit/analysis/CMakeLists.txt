hullfit_add_library(analysis
  PUBLIC hullfit::model hullfit::solve
  PRIVATE hullfit::text fmt::fmt Boost::headers)
