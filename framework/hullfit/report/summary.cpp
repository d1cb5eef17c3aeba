#include <fmt/format.h>

#include <hullfit/report/numbers.hpp>
#include <hullfit/report/summary.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::report {
namespace {

using host::Outcome;
using Outcomes = std::vector<const Outcome*>;

std::string heading_of(Meaning meaning) {
  return meaning == Meaning::constant ? "Constant parameters: each set holds the one true value, "
                                        "provided the stated bounds hold."
                                      : "Varying parameters: they move inside each set from row to "
                                        "row; new data may leave it.";
}

/// The sum of an outcome's widths, each as a share of the group's widest.
double relative_size(const Outcome& outcome, const Outcomes& group) {
  double size = 0;
  for (std::size_t j = 0; j < outcome.bounds.size(); ++j) {
    double widest = 0;
    for (const Outcome* other : group) {
      if (other->status == host::Status::ok) widest = std::max(widest, other->bounds[j].width());
    }
    if (outcome.bounds[j].width() > 0) size += outcome.bounds[j].width() / widest;
  }
  return size;
}

std::string width_against_tightest(const Outcome& outcome, const Outcomes& group) {
  if (outcome.status != host::Status::ok) return "inf";
  double least = infinity;
  for (const Outcome* other : group) {
    if (other->status == host::Status::ok) least = std::min(least, relative_size(*other, group));
  }
  const double size = relative_size(outcome, group);
  if (least == 0) return {};
  return nearest(size / least, 3);
}

std::string set_of(const Outcome& outcome) {
  if (!outcome.has_set()) return std::string(name_of(outcome.status));
  const std::string& type = outcome.estimate.set->type();
  if (outcome.shape == Shape::point) return "a single point";
  return outcome.shape == Shape::solid ? type : fmt::format("{}, {}", type, name_of(outcome.shape));
}

std::string guarantee_of(const Outcome& outcome) {
  if (outcome.status == host::Status::failed || outcome.meaning() == Meaning::varying) return {};
  const std::string proof = outcome.estimate.certified ? "certified" : "not certified";
  return outcome.has_set() ? (outcome.estimate.tight ? "exact, " : "outer bound, ") + proof : proof;
}

std::string time_of(const Outcome& outcome) {
  if (outcome.status == host::Status::failed) return {};
  return outcome.seconds < 1 ? nearest(1000 * outcome.seconds, 2) + " ms"
                             : nearest(outcome.seconds, 3) + " s";
}

class GridBuilder {
 public:
  explicit GridBuilder(const Outcomes& outcomes) : outcomes_(outcomes) {}

  Grid grid;

  /// A row that no outcome has anything for is left out.
  void add(const std::string& label, const std::function<std::string(const Outcome&)>& cell) {
    std::vector<std::string> row{label};
    bool any = false;
    for (const Outcome* outcome : outcomes_) {
      const std::string text = cell(*outcome);
      any = any || !text.empty();
      row.push_back(text.empty() ? "-" : text);
    }
    if (any) grid.push_back(std::move(row));
  }

  void add_for_sets(const std::string& label,
                    const std::function<std::string(const Outcome&)>& cell) {
    add(label, [&](const Outcome& outcome) { return outcome.has_set() ? cell(outcome) : ""; });
  }

  void add_score(const std::string& use, std::optional<analysis::Score> Outcome::*member) {
    add(use + " band width", [&](const Outcome& outcome) {
      const auto& score = outcome.*member;
      return score ? (score->width_rows < score->rows ? "about " : "") + nearest(score->mean_width)
                   : "";
    });
    add(use + " rows outside", [&](const Outcome& outcome) {
      const auto& score = outcome.*member;
      return score ? fmt::format("{} of {}", score->outside, score->rows) : "";
    });
  }

 private:
  const Outcomes& outcomes_;
};

Grid grid_of(const Outcomes& outcomes, const host::Dataset& dataset) {
  GridBuilder builder(outcomes);
  const Outcome& first = *outcomes.front();
  const bool with_center = outcomes.size() == 1 && first.has_set();
  builder.add("", [](const Outcome& outcome) { return outcome.step.name; });
  if (with_center) builder.grid.back().emplace_back("centre");
  for (std::size_t j = 0; j < dataset.model.parameters.size(); ++j) {
    builder.add_for_sets(dataset.model.parameters[j],
                         [&](const Outcome& outcome) { return outward(outcome.bounds[j]); });
    if (with_center)
      builder.grid.back().push_back(nearest(first.estimate.center[j], digits_for(first.bounds[j])));
  }
  for (std::size_t i = 0; i < dataset.derived.size(); ++i) {
    builder.add_for_sets(dataset.derived[i].name() + " (derived)",
                         [&](const Outcome& outcome) { return outward(outcome.derived[i]); });
  }
  if (builder.grid.size() > 1) builder.grid.emplace_back();
  builder.add("set", set_of);
  builder.add("guarantee", guarantee_of);
  if (outcomes.size() > 1) {
    builder.add_for_sets("width / tightest", [&](const Outcome& outcome) {
      return width_against_tightest(outcome, outcomes);
    });
  }
  builder.add_for_sets("volume", [](const Outcome& outcome) {
    return outcome.volume ? nearest(*outcome.volume) : "";
  });
  builder.add("time", time_of);
  builder.add_score("training", &Outcome::training);
  builder.add_score("held-out", &Outcome::validation);
  return std::move(builder.grid);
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
  if (!value.is_list()) return {};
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

std::vector<std::string> notes_of(const Outcomes& outcomes, const host::Run& run) {
  std::vector<std::string> notes;
  for (const Outcome* outcome : outcomes) {
    const auto add = [&](const std::string& note) {
      notes.push_back(outcome->step.name + ": " + note);
    };
    if (outcome->status != host::Status::ok) add(explain(*outcome, run));
    for (const std::string& note : outcome->estimate.notes) add(note);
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
    if (!outcomes.empty())
      summary.groups.push_back(
          {heading_of(meaning), grid_of(outcomes, dataset), notes_of(outcomes, run)});
  }
  for (const host::Refusal& each : run.refusals)
    summary.refusals.push_back(fmt::format("{} did not run: {}.", each.name, each.reason));
  return summary;
}

}  // namespace hullfit::report
