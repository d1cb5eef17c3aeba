#include <array>
#include <hullfit/data/internal/file_format.hpp>
#include <hullfit/data/text/fields.hpp>

namespace hullfit::data {
namespace {

struct Foreign {
  std::string_view signature;
  std::string_view advice;
};

constexpr auto foreign_formats = std::to_array<Foreign>({
    {"\x1f\x8b", "it is compressed with gzip; unpack it, or pipe it in from zcat"},
    {"\xfd"
     "7zXZ",
     "it is compressed with xz; unpack it, or pipe it in from xzcat"},
    {"\x28\xb5\x2f\xfd", "it is compressed with zstd; unpack it, or pipe it in from zstdcat"},
    {"\xd0\xcf\x11\xe0",
     "it is an old .xls workbook or has a password; save it as plain .xlsx or CSV"},
    {"\x89HDF", "it is an HDF5 file; export the data as CSV"},
    {"\x93NUMPY", "it is a NumPy file; export it with numpy.savetxt"},
    {"PAR1\x15", "it is a Parquet file; export the data as CSV"},
    {"TDSm", "it is a LabVIEW TDMS file; export it as .lvm, .xlsx or CSV"},
    {"%PDF-", "it is a PDF file; export the data as CSV"},
    {"<?xml", "it is an XML file; export the data as CSV"},
    {"<!DOCTYPE", "it is a web page; save the data themselves as CSV"},
    {"version https://git-lfs", "it is a Git LFS pointer; fetch the file with git lfs pull"},
});

}  // namespace

FileFormat detect_format(std::string_view start, const Settings& settings) {
  if (start.starts_with("PK\3\4")) return FileFormat::xlsx;
  // Version 4 has no signature, but starts with small binary integers.
  const bool is_binary = start.substr(0, 4).find('\0') != npos;
  const bool has_mark = start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff");
  const std::string_view byte_order = start.substr(std::min<std::size_t>(start.size(), 124), 4);
  const bool has_mat_header = byte_order == std::string_view("\0\1IM", 4) ||
                              (start.starts_with("MATLAB ") && start.find("MAT-file") == 11);
  if (has_mat_header || (is_binary && !has_mark && lower_case(settings.source).ends_with(".mat"))) {
    return FileFormat::mat;
  }
  for (const Foreign& format : foreign_formats) {
    if (start.starts_with(format.signature)) settings.fail(format.advice);
  }
  return FileFormat::text;
}

}  // namespace hullfit::data
