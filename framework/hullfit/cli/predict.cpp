#include "commands.hpp"
#include "replay.hpp"

namespace hullfit::cli {
namespace {

ExitStatus predict(const Arguments& arguments) {
  analysis::Prediction prediction(arguments.has("noise-free"));
  return replay(arguments, prediction);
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
