#include <fmt/core.h>

#include <hullfit/report/csv.hpp>
#include <hullfit/text/names.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "replay.hpp"

namespace hullfit::cli {
namespace {

class FaultWriter final : public RowWriter {
 public:
  explicit FaultWriter(bool all) : all_(all) {}

  model::Model adapt(const model::Model& saved) const override { return saved; }
  std::vector<std::string> suffixes() const override { return {"", "_lower", "_upper"}; }
  std::vector<std::string> last_columns() const override {
    return std::vector<std::string>(all_ ? 1 : 0, "flagged");
  }

  bool write(const Set& set, analysis::SampleReader& reader, std::size_t sample,
             std::string& line) override {
    const bool flagged = !reader.explains(set, sample);
    ++rows_;
    flagged_ += flagged ? 1 : 0;
    if (!flagged && !all_) return false;
    const std::vector<Interval> bands = reader.bands(set, sample);
    for (std::size_t output = 0; output < bands.size(); ++output) {
      for (const double cell :
           {reader.measured(sample, output), bands[output].lower, bands[output].upper})
        report::append_csv_number(line, cell);
    }
    if (all_) line += flagged ? ",1" : ",0";
    return true;
  }

  ExitStatus finish() override {
    tell(fmt::format("{} of {} flagged", flagged_, text::counted(rows_, "row")));
    return flagged_ > 0 ? contradicted : done;
  }

 private:
  bool all_;
  std::size_t rows_ = 0;
  std::size_t flagged_ = 0;
};

ExitStatus check(const Arguments& arguments) {
  FaultWriter writer(arguments.has("all"));
  return replay(arguments, writer);
}

}  // namespace

Command check_command() {
  return {"check",
          {"RESULT.json", "DATA"},
          "List the rows that a saved result cannot explain; DATA - follows a live pipe",
          "tail -n +1 -f log.csv | hullfit check result.json -",
          Flags{{"all", "", "print every row, with a last column that is 1 if it is flagged"}} +
              replay_flags(),
          check};
}

}  // namespace hullfit::cli
