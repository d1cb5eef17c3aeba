#include <algorithm>
#include <cmath>
#include <functional>
#include <hullfit/host/study_result.hpp>
#include <map>

namespace hullfit::host {
namespace {

Tally tally_of(const std::vector<const StudyRun*>& runs, std::size_t quantity_count) {
  Tally tally{.point = runs.front()->point, .estimator = runs.front()->estimator};
  for (const StudyRun* run : runs) {
    ++tally.counts.at(static_cast<std::size_t>(run->status));
    tally.answered += run->has_answer() ? 1U : 0U;
    tally.held += run->holds_truth.value_or(false) ? 1U : 0U;
    tally.is_varying = tally.is_varying || run->is_varying;
  }
  const auto quartiles = [&](const auto& figure) {
    Vector values;
    for (const StudyRun* run : runs) {
      if (run->has_answer()) values.push_back(std::invoke(figure, *run));
    }
    return Quartiles::of(std::move(values));
  };
  for (std::size_t j = 0; j < quantity_count; ++j) {
    tally.widths.push_back(quartiles([j](const StudyRun& run) {
      return run.bounds[j].lower > run.bounds[j].upper ? 0
                                                       : run.bounds[j].upper - run.bounds[j].lower;
    }));
  }
  tally.volume = quartiles(&StudyRun::volume);
  tally.seconds = quartiles(&StudyRun::seconds);
  return tally;
}

}  // namespace

std::string StudyResult::describe(std::size_t point, std::optional<std::size_t> besides) const {
  std::string text;
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    if (axis != besides)
      text += (text.empty() ? "" : ", ") + axes[axis].key + " = " + label(point, axis);
  }
  return text;
}

Quartiles Quartiles::of(Vector values) {
  if (values.empty() || std::ranges::any_of(values, [](double each) { return std::isnan(each); }))
    return {};
  std::ranges::sort(values);
  const auto at = [&](double share) {
    const double place = share * static_cast<double>(values.size() - 1);
    const double below = values[static_cast<std::size_t>(std::floor(place))];
    const double above = values[static_cast<std::size_t>(std::ceil(place))];
    return std::isinf(above) ? above : std::lerp(below, above, place - std::floor(place));
  };
  return {at(0.25), at(0.5), at(0.75)};
}

std::vector<Tally> tally(const StudyResult& result) {
  std::map<std::string, std::size_t> order;
  std::map<std::pair<std::size_t, std::size_t>, std::vector<const StudyRun*>> groups;
  for (const StudyRun& run : result.runs)
    groups[{run.point, order.emplace(run.estimator, order.size()).first->second}].push_back(&run);
  std::vector<Tally> tallies;
  tallies.reserve(groups.size());
  for (const auto& entry : groups)
    tallies.push_back(tally_of(entry.second, result.quantities.size()));
  return tallies;
}

}  // namespace hullfit::host
