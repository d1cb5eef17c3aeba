// Any bytes must give a table or an InputError, as a file and as a stream.

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <hullfit/data/inspect.hpp>
#include <hullfit/data/isolation.hpp>
#include <hullfit/data/read.hpp>
#include <hullfit/data/stream.hpp>
#include <hullfit/sdk/errors.hpp>

namespace {

using hullfit::InputError;
namespace data = hullfit::data;

void require(bool holds) {
  if (!holds) std::abort();
}

void examine(const data::Table& table) {
  require(table.row_count() > 0);
  require(std::ranges::is_sorted(table.breaks()));
  require(table.breaks().empty() || table.breaks().back() < table.row_count());
  require(data::describe_table(table).find('\x1b') == std::string::npos);
  for (std::size_t column = 0; column < std::min<std::size_t>(table.names().size(), 8); ++column) {
    try {
      require(table.find(table.names()[column]) == column);
      const hullfit::Column numbers = table.numbers(column);
      require(numbers.size() == table.row_count());
      for (std::size_t row = 0; row < numbers.size(); ++row) {
        require(!std::isinf(numbers[row]));
        if (std::isnan(numbers[row])) require(!table.describe_cell(column, row).empty());
      }
    } catch (const InputError&) {
      continue;
    }
  }
}

data::ReadOptions options_from(std::size_t choice) {
  data::ReadOptions options;
  if (choice % 3 == 1) options.names = {"t", "y"};
  if (choice % 5 == 1) options.skip = 1;
  if (choice % 7 == 1) options.decimal = "comma";
  if (choice % 11 == 1) options.delimiter = "space";
  if (choice % 13 == 1) options.dates = "month-first";
  if (choice % 17 == 1) options.variable = "t,y";
  return options;
}

void read_as_file(std::string_view bytes, const data::ReadOptions& options) {
  try {
    examine(data::parse_table("fuzz", bytes, options));
  } catch (const InputError&) {
    return;
  }
}

void read_as_stream(std::string_view bytes, const data::ReadOptions& options) {
  static const int descriptor = memfd_create("fuzz", 0);
  require(ftruncate(descriptor, 0) == 0 && lseek(descriptor, 0, SEEK_SET) == 0);
  require(pwrite(descriptor, bytes.data(), bytes.size(), 0) == static_cast<ssize_t>(bytes.size()));
  try {
    data::TableStream stream(descriptor, options, {"y"}, {"t", "y"});
    while (const auto table = stream.next()) examine(*table);
  } catch (const InputError&) {
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* start, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(start), size);
  const data::ReadOptions options = options_from(size);
  data::isolate_fragile_readers(true);
  read_as_file(bytes, options);
  read_as_stream(bytes, options);
  return 0;
}
