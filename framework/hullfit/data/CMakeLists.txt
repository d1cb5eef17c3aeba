find_package(FastFloat REQUIRED)
find_package(Iconv REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)
hullfit_find_library(matio matio.h matio)
hullfit_find_library(zip zip.h zip)

hullfit_add_library(data
  PUBLIC hullfit::sdk
  PRIVATE hullfit::text fmt::fmt FastFloat::fast_float Iconv::Iconv ICU::uc pugixml::pugixml
          ZLIB::ZLIB hullfit_external::matio hullfit_external::zip Threads::Threads)
