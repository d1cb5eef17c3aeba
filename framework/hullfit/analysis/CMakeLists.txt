hullfit_add_library(analysis
  PUBLIC hullfit::model hullfit::solve hullfit::search
  PRIVATE hullfit::sets hullfit::text fmt::fmt Boost::headers)
