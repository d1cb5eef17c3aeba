// Any bytes must give a pipeline or an InputError. No file that they name is opened.
#include <cstdint>
#include <cstdlib>
#include <hullfit/host/dataset.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/sdk/errors.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* start, std::size_t size) {
  namespace host = hullfit::host;
  try {
    const host::Pipeline pipeline =
        host::parse_pipeline(host::parse_yaml({start, start + size}, host::make_origin("fuzz")));
    if (host::to_yaml(pipeline.tree).empty()) std::abort();
    if (pipeline.inputs().empty()) host::build_dataset(pipeline, *pipeline.data.values, {});
  } catch (const hullfit::InputError&) {
    return 0;
  }
  return 0;
}
