find_package(FastFloat REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(Iconv REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)
hullfit_find_library(zip zip.h zip)

hullfit_add_library(data
  PUBLIC hullfit::sdk
  PRIVATE hullfit::text fmt::fmt FastFloat::fast_float Iconv::Iconv ICU::uc pugixml::pugixml
          ZLIB::ZLIB HDF5::HDF5 hullfit_external::zip Threads::Threads)
