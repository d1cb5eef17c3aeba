#include <hullfit/data/inspect.hpp>
#include <hullfit/host/dataset.hpp>

#include "commands.hpp"
#include "console.hpp"

namespace hullfit::cli {
namespace {

ExitStatus inspect(const Arguments& arguments) {
  const host::DataSpec spec = host::parse_data(arguments.data_block(arguments.operands), "data");
  const ProgressLine progress("reading");
  print(data::describe_table(host::load_table(spec, console_context(arguments.thread_count()))));
  return done;
}

}  // namespace

Command inspect_command() {
  return {"inspect",
          {"DATA"},
          "Show how a data file is understood: format, columns, rows and ranges",
          "hullfit inspect data.csv",
          reading_flags(),
          inspect};
}

}  // namespace hullfit::cli
