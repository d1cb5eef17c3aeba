# matio writes MAT files, independently of the reader.
hullfit_find_library(matio matio.h matio)
find_package(ZLIB REQUIRED)
hullfit_add_tests(data hullfit::data hullfit_external::matio ZLIB::ZLIB Threads::Threads)
