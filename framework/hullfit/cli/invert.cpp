#include <fmt/core.h>

#include <hullfit/analysis/inversion.hpp>
#include <hullfit/api/replay.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "replay.hpp"

namespace hullfit::cli {
namespace {

std::optional<Interval> stated_search(const Arguments& arguments) {
  if (!arguments.has("within")) return std::nullopt;
  const std::vector<std::string> words = arguments.values("within");
  const auto end_of = [](const std::string& word) {
    const std::optional<double> end = host::parse_number(word);
    if (end && std::abs(*end) <= model::largest_value) return *end;
    throw InputError(fmt::format(
        "--within needs two numbers of size at most 1e100, LOW and HIGH, but has '{}'", word));
  };
  const Interval within{end_of(words.at(0)), end_of(words.at(1))};
  if (within.lower < within.upper) return within;
  throw InputError(
      fmt::format("--within needs LOW below HIGH, but has {} and {}", words[0], words[1]));
}

Interval default_search(const std::string& name, Interval training_range) {
  if (!training_range.is_bounded()) {
    throw InputError(
        fmt::format("the result was saved without the training range of '{}', so there is no "
                    "telling where to search; give --within LOW HIGH, or fit again",
                    name));
  }
  if (training_range.width() == 0) {
    throw InputError(fmt::format(
        "'{}' was {} in every training row, so there is no telling where to search; give "
        "--within LOW HIGH",
        name, training_range.lower));
  }
  return analysis::default_search(training_range);
}

ExitStatus invert(const Arguments& arguments) {
  const std::optional<std::string> wanted = arguments.value("for");
  if (!wanted) throw InputError("--for is missing; it names the column to find, as in --for x");
  const std::optional<Interval> within = stated_search(arguments);
  std::optional<analysis::Inversion> inversion;
  return replay(arguments, [&](const host::SavedResult& saved) -> analysis::Question& {
    const model::Model& model = saved.model();
    const std::size_t column = analysis::column_to_invert(model, *wanted);
    const std::string& name = model.columns[column];
    const Interval range = api::training_range(saved, name);
    inversion.emplace(model, column, within ? *within : default_search(name, range), range);
    if (const std::ptrdiff_t lag = model.reads().at(column).front(); lag != 0) {
      tell(fmt::format("note: the model reads {}, so each row k gives that value",
                       expression::with_lag(name, lag)));
    }
    return *inversion;
  });
}

}  // namespace

Command invert_command() {
  return {"invert",
          {"RESULT.json", "DATA"},
          "Print as CSV every value of a column that could have given each reading",
          "hullfit invert calibration.json readings.csv --for load",
          Flags{{"for", "COLUMN", "the column to find; the data need not have it"},
                {.name = "within",
                 .value = "LOW HIGH",
                 .help = "where to search; by default the training range and as much again on each "
                         "side",
                 .word_count = 2}} +
              replay_flags(),
          invert};
}

}  // namespace hullfit::cli
