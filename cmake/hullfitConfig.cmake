# find_package(hullfit) gives hullfit_add_plugin and these targets:
#   hullfit::sdk         the interfaces
#   hullfit::expression  the parser and the evaluator
#   hullfit::solve       LP, row generation and proved bounds
#   hullfit::sets        ready-made sets, with the three above
#   hullfit::search      branch and bound, with the four above
#   hullfit::api         loads plugins and runs pipelines from a program
#   hullfit::hullfit     the program
include("${CMAKE_CURRENT_LIST_DIR}/HullfitSolvers.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/hullfitTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/HullfitAddPlugin.cmake")
