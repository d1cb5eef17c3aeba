#include <fmt/format.h>

#include <hullfit/report/numbers.hpp>
#include <hullfit/report/summary.hpp>
#include <hullfit/report/summary_grid.hpp>
#include <hullfit/report/verdict.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::report {
namespace {

using host::Outcome;

/// Why no constant set can hold the truth; nothing if that is not known, or there is no such set.
std::optional<std::string> refutation_of(const Outcomes& outcomes, const host::Run& run) {
  if (outcomes.front()->meaning() != Meaning::constant ||
      std::ranges::none_of(outcomes, &Outcome::has_set))
    return std::nullopt;
  const Verdict verdict = verdict_of(run);
  if (verdict.finding != Finding::refuted) return std::nullopt;
  return run.conflict ? explain_conflict(run) : verdict.reasons.front();
}

std::string heading_of(Meaning meaning) {
  return meaning == Meaning::constant ? "Constant parameters: each set holds the one true value, "
                                        "provided the stated bounds hold."
                                      : "Varying parameters: they move inside each set from row to "
                                        "row; new data may leave it.";
}

std::string number_detail(double number) {
  return nearest(number, number == std::floor(number) ? 15 : 5);
}

bool is_data_row(double number, const host::Dataset& dataset) {
  const data::Record& last = dataset.records.back();
  return number == std::floor(number) && number >= 1 &&
         number <= static_cast<double>(last.first_row + last.row_count);
}

/// A number or a list of numbers; anything else is left to the JSON.
std::string detail_of(const std::string& key, const Value& value, const host::Dataset& dataset) {
  constexpr std::size_t most_shown = 12;
  if (value.is_number()) return number_detail(value.number());
  if (value.is_text()) return value.text();
  if (!value.is_list() || value.list().empty()) return {};
  std::vector<std::string> items;
  for (const Value& item : value.list()) {
    if (!item.is_number()) return {};
    if (items.size() == most_shown) items.emplace_back("...");
    if (items.size() > most_shown) continue;
    const bool is_row_of_file =
        key == "outliers" && dataset.records.size() > 1 && is_data_row(item.number(), dataset);
    items.push_back(is_row_of_file ? "row " + dataset.name_row(item.count())
                                   : number_detail(item.number()));
  }
  return fmt::format("[{}]", fmt::join(items, ", "));
}

constexpr const char* refutation_note =
    "The held-out rows refute the model or the bounds: no parameter value that fits the training "
    "rows fits them too.";

std::string reliability_note(host::Reliability reliability) {
  if (reliability.share < 0.5)
    return "The rows are too few for so many fitted numbers: most healthy new rows may be flagged.";
  const double missed = 1 - reliability.share;
  const double rows = std::pow(10.0, std::max(std::ceil(-std::log10(missed)), 2.0));
  return fmt::format(
      "Expect up to {:.0f} false alarms in {:.0f} healthy new rows ({:g}% confidence), if the rows "
      "are independent and like those fitted.",
      std::ceil(missed * rows), rows, 100 * reliability.confidence);
}

/// Why nothing fits is told once: in the heading above any set, or else for one empty result.
bool needs_explaining(const Outcome& outcome, const Outcomes& outcomes, const host::Run& run) {
  if (outcome.status != host::Status::empty) return outcome.status != host::Status::ok;
  if (outcome.meaning() == Meaning::varying || !run.conflict) return true;
  const auto tells_most = std::ranges::max(outcomes, {}, [](const Outcome* each) {
    return each->status == host::Status::empty ? 1 + each->estimate.conflict->samples.size() : 0;
  });
  return &outcome == tells_most && std::ranges::none_of(outcomes, &Outcome::has_set);
}

std::vector<std::string> notes_of(const Outcomes& outcomes, const host::Run& run) {
  std::vector<std::string> notes;
  if (outcomes.front()->meaning() == Meaning::constant) notes = run.warnings;
  for (const Outcome* outcome : outcomes) {
    const auto add = [&](const std::string& note) {
      notes.push_back(outcome->step.name + ": " + note);
    };
    if (needs_explaining(*outcome, outcomes, run)) add(explain(*outcome, run));
    for (const std::string& note : outcome->estimate.notes) add(note);
    if (outcome->consistent == false) add(refutation_note);
    if (outcome->reliability) add(reliability_note(*outcome->reliability));
    if (outcome->estimate.details.is_null()) continue;
    std::vector<std::string> details;
    for (const auto& [key, value] : outcome->estimate.details.map()) {
      if (const std::string text = detail_of(key, value, run.dataset); !text.empty())
        details.push_back(fmt::format("{} = {}", key, text));
    }
    if (!details.empty()) add(fmt::format("{}", fmt::join(details, "; ")));
  }
  return notes;
}

}  // namespace

Summary summarize(const host::Run& run) {
  const host::Dataset& dataset = run.dataset;
  Summary summary{
      fmt::format("{} from {} of {}", text::counted(dataset.model.parameters.size(), "parameter"),
                  text::counted(dataset.problem().sample_count(), "row"), dataset.source),
      dataset.notes};
  for (const Meaning meaning : {Meaning::constant, Meaning::varying}) {
    Outcomes outcomes;
    for (const Outcome& outcome : run.outcomes) {
      if (outcome.meaning() == meaning) outcomes.push_back(&outcome);
    }
    if (outcomes.empty()) continue;
    const std::optional<std::string> refutation = refutation_of(outcomes, run);
    summary.groups.push_back(
        {refutation ? "Constant parameters: the assumptions are REFUTED, so no set below is known "
                      "to hold the true value. " +
                          *refutation
                    : heading_of(meaning),
         grid_of(outcomes, run, refutation.has_value()), notes_of(outcomes, run)});
  }
  for (const host::Refusal& each : run.refusals)
    summary.refusals.push_back(fmt::format("{} did not run: {}.", each.name, each.reason));
  return summary;
}

}  // namespace hullfit::report
