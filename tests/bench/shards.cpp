#include <fmt/core.h>

#include <sstream>

#include "bench.hpp"

namespace hullfit::bench {
namespace {

void beyond_memory() {
  const testing::Finished run = testing::Sandbox().run(
      R"(PYTHONPATH="$BUILD/python" /usr/bin/python3 "$SOURCE/tests/bench/shards.py")");
  double record = 0;
  double limit = 0;
  double seconds = 0;
  double rival_seconds = 0;
  double passes = 0;
  double workers = 0;
  double client = 0;
  std::istringstream words(run.out);
  words >> record >> limit >> seconds >> rival_seconds >> passes >> workers >> client;
  require(run.status == 0 && !words.fail(), "the fit in partitions runs: " + run.err);
  const auto size = [](double bytes) { return fmt::format("{:.0f} MB", bytes / 1e6); };
  report_ratio(fmt::format("`dask.fit`, {} on workers with {}, {} passes", size(record),
                           size(limit), passes),
               seconds, "Dask's `std`", rival_seconds, infinity);
  for (const auto& [whose, bytes] :
       {std::pair("workers'", workers), std::pair("client's", client)}) {
    print_row(fmt::format("the {} peak memory", whose), size(bytes), "the record: " + size(record),
              fmt::format("{:.3g}", bytes / record), "< " + size(limit), bytes < limit);
  }
}

}  // namespace

std::vector<Part> shard_parts() { return {{"dask", beyond_memory}}; }

}  // namespace hullfit::bench
