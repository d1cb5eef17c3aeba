#include <hullfit/report/csv.hpp>

#include "commands.hpp"
#include "replay.hpp"

namespace hullfit::cli {
namespace {

class BandWriter final : public RowWriter {
 public:
  explicit BandWriter(bool noise_free) : noise_free_(noise_free) {}

  model::Model adapt(const model::Model& saved) const override {
    return (noise_free_ ? saved.without_noise() : saved).without_outputs();
  }

  std::vector<std::string> suffixes() const override { return {"_lower", "_upper"}; }

  bool write(const Set& set, analysis::SampleReader& reader, std::size_t sample,
             std::string& line) override {
    for (const Interval band :
         noise_free_ ? reader.model_values(set, sample) : reader.bands(set, sample)) {
      report::append_csv_number(line, band.lower);
      report::append_csv_number(line, band.upper);
    }
    return true;
  }

 private:
  bool noise_free_;
};

ExitStatus predict(const Arguments& arguments) {
  BandWriter writer(arguments.has("noise-free"));
  return replay(arguments, writer);
}

}  // namespace

Command predict_command() {
  return {
      "predict",
      {"RESULT.json", "DATA"},
      "Print as CSV where each measurement may fall, by a saved result",
      "hullfit predict result.json new.csv > bands.csv",
      Flags{{"noise-free", "", "where the model's value lies, without the measurement's error"}} +
          replay_flags(),
      predict};
}

}  // namespace hullfit::cli
