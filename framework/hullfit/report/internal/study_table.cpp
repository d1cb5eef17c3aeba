#include "study_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <hullfit/report/numbers.hpp>
#include <hullfit/report/study.hpp>
#include <hullfit/text/names.hpp>
#include <map>
#include <set>

namespace hullfit::report {
namespace {

using host::RunStatus;
using host::StudyResult;
using host::Tally;

constexpr std::size_t most_messages = 12;
/// A spread below this share of the median is rounding, and prints as 0.
constexpr double least_spread = 1e-9;

std::size_t count_of(const Tally& tally, RunStatus status) {
  return tally.counts.at(static_cast<std::size_t>(status));
}

std::string cell_of(host::Quartiles figure, double unit, const StudyResult& result,
                    const Spelling& spelling) {
  std::string median = spelling.number(nearest(figure.median / unit, 3));
  if (result.seeds < 2 || !std::isfinite(figure.median)) return median;
  const double spread = figure.upper - figure.lower;
  return fmt::format(
      "{} ({})", median,
      spelling.number(nearest(spread < least_spread * figure.median ? 0 : spread / unit, 2)));
}

/// The runs that are not ok.
std::string remarks_of(const Tally& tally, const StudyResult& result) {
  std::vector<std::string> remarks;
  for (std::size_t status = 1; status < tally.counts.size(); ++status) {
    const std::string_view name = host::run_status_names.at(status);
    if (const std::size_t count = tally.counts.at(status); count > 0)
      remarks.push_back(result.seeds < 2 ? std::string(name) : fmt::format("{} {}", count, name));
  }
  return fmt::format("{}", fmt::join(remarks, ", "));
}

Grid grid_of(const StudyResult& result, const std::vector<Tally>& tallies,
             const Spelling& spelling) {
  constexpr double millisecond = 1e-3;
  const bool has_remarks = std::ranges::any_of(
      tallies, [&](const Tally& each) { return !remarks_of(each, result).empty(); });
  std::vector<std::string> header;
  header.reserve(result.axes.size());
  for (const host::StudyAxis& axis : result.axes) header.push_back(spelling.text(axis.key));
  header.emplace_back("estimator");
  if (has_remarks) header.emplace_back("not ok");
  if (result.seeds > 0) header.emplace_back("truth held");
  for (const std::string& name : result.quantities)
    header.push_back("width of " + spelling.text(name));
  header.insert(header.end(), {"volume", "time, ms"});
  Grid grid{header};
  for (std::size_t i = 0; i < tallies.size(); ++i) {
    const Tally& tally = tallies[i];
    const bool starts_point = i == 0 || tallies[i - 1].point != tally.point;
    if (starts_point && i > 0 && tallies.size() > result.points.size()) grid.emplace_back();
    std::vector<std::string>& row = grid.emplace_back();
    for (std::size_t axis = 0; axis < result.axes.size(); ++axis)
      row.push_back(starts_point ? spelling.text(result.label(tally.point, axis)) : "");
    row.push_back(spelling.text(tally.estimator));
    if (has_remarks) row.push_back(remarks_of(tally, result));
    if (result.seeds > 0)
      row.push_back(tally.answered == 0 ? "-" : fmt::format("{}/{}", tally.held, tally.answered));
    for (const host::Quartiles& width : tally.widths)
      row.push_back(cell_of(width, 1, result, spelling));
    row.push_back(cell_of(tally.volume, 1, result, spelling));
    row.push_back(cell_of(tally.seconds, millisecond, result, spelling));
  }
  return grid;
}

void add_reading_notes(std::vector<std::string>& notes, const StudyResult& result,
                       const std::vector<Tally>& tallies) {
  const auto occurs = [&](RunStatus status) {
    return std::ranges::any_of(tallies,
                               [&](const Tally& each) { return count_of(each, status) > 0; });
  };
  if (occurs(RunStatus::empty))
    notes.emplace_back("An empty set counts with a width and a volume of 0.");
  if (result.seeds > 1 && occurs(RunStatus::unbounded))
    notes.emplace_back("An unbounded interval counts as infinitely wide.");
  if (result.seeds > 1 && occurs(RunStatus::failed))
    notes.emplace_back("A run that failed has no figures, and is not among those of 'truth held'.");
  if (std::ranges::any_of(tallies, lacks_volume))
    notes.emplace_back("A volume is given only where each of the sets knows its own.");
  std::set<std::string> varying;
  for (const Tally& tally : tallies) {
    if (tally.is_varying) varying.insert(tally.estimator);
  }
  if (varying.empty()) return;
  notes.push_back(
      fmt::format("A set of varying parameters makes no claim to hold a constant truth, and its "
                  "widths do not compare with a constant set's: {}.",
                  text::list_names({varying.begin(), varying.end()})));
}

void add_misses(std::vector<std::string>& notes, const StudyResult& result) {
  std::map<std::string, std::pair<const host::StudyRun*, std::size_t>> misses;
  for (const host::StudyRun& run : result.runs) {
    if (!run.holds_truth.value_or(true) && !run.is_varying)
      ++misses.try_emplace(run.estimator, &run, 0).first->second.second;
  }
  for (const auto& [name, miss] : misses) {
    const std::string point = result.describe(miss.first->point);
    notes.push_back(
        fmt::format("{} is wrong: it leaves out the truth in {}, first with seed {}{}{}, though "
                    "the data meet all that the pipeline states.",
                    name, text::counted(miss.second, "run"), miss.first->seed,
                    point.empty() ? "" : " at ", point));
  }
}

/// The first message of each estimator at each point, and each of those only once.
void add_messages(std::vector<std::string>& notes, const StudyResult& result) {
  struct Group {
    const host::StudyRun* first;
    std::vector<std::string> estimators;
    std::set<std::size_t> points;
  };
  std::vector<Group> groups;
  std::set<std::pair<std::size_t, std::string>> seen;
  std::size_t untold = 0;
  for (const host::StudyRun& run : result.runs) {
    if (run.has_answer() || !seen.emplace(run.point, run.estimator).second) continue;
    auto group = std::ranges::find_if(
        groups, [&](const Group& each) { return each.first->message == run.message; });
    if (group == groups.end() && groups.size() == most_messages) {
      ++untold;
      continue;
    }
    if (group == groups.end()) group = groups.insert(group, {&run, {}, {}});
    if (std::ranges::count(group->estimators, run.estimator) == 0)
      group->estimators.push_back(run.estimator);
    group->points.insert(run.point);
  }
  for (const auto& [first, estimators, points] : groups) {
    std::string where =
        points.size() == result.points.size() ? "" : " at " + result.describe(first->point);
    if (!where.empty() && points.size() > 1)
      where += " and " + text::counted(points.size() - 1, "more point");
    notes.push_back(fmt::format("{} {}{}: {}.", text::list_names(estimators),
                                name_of(first->status), where, first->message));
  }
  if (untold > 0)
    notes.push_back(
        fmt::format("Other causes stopped the runs of {}.", text::counted(untold, "more line")));
}

}  // namespace

std::vector<Tally> shown_tallies(const StudyResult& result) {
  std::set<std::string> accepting;
  for (const host::StudyRun& run : result.runs) {
    if (run.status != RunStatus::refused) accepting.insert(run.estimator);
  }
  std::vector<Tally> tallies = host::tally(result);
  std::erase_if(tallies, [&](const Tally& each) { return !accepting.contains(each.estimator); });
  return tallies;
}

bool lacks_volume(const Tally& tally) {
  return tally.answered > 0 && std::isnan(tally.volume.median);
}

std::string describe_data(const StudyResult& result) {
  if (result.seeds == 0) return "Measured data";
  return fmt::format("Simulated data: {}{}", text::counted(result.seeds, "seed"),
                     result.errors.empty()        ? ""
                     : result.errors == "corners" ? ", errors at their bounds"
                                                  : fmt::format(", {} errors", result.errors));
}

std::vector<std::string> warnings_of(const StudyResult& result) {
  std::vector<std::string> warnings;
  add_misses(warnings, result);
  add_messages(warnings, result);
  return warnings;
}

StudyTable tabulate(const StudyResult& result, const Spelling& spelling) {
  const std::vector<Tally> tallies = shown_tallies(result);
  StudyTable table{
      fmt::format("A study of {} at {}. {}.", result.source,
                  text::counted(result.points.size(), "grid point"), describe_data(result)),
      result.seeds > 1 ? "Medians over the seeds, with the interquartile range in brackets"
                       : "The runs",
      grid_of(result, tallies, spelling), result.axes.size() + 1, result.notes};
  add_reading_notes(table.notes, result, tallies);
  std::ranges::move(warnings_of(result), std::back_inserter(table.notes));
  return table;
}

}  // namespace hullfit::report
