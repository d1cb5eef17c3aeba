#include <fmt/core.h>

#include <hullfit/host/audit.hpp>
#include <hullfit/report/numbers.hpp>
#include <hullfit/report/summary_grid.hpp>
#include <hullfit/text/names.hpp>

#include "internal/nonlinear_values.hpp"
#include "internal/pieces.hpp"

namespace hullfit::report {
namespace {

using host::Outcome;

/// The sum of an outcome's widths, each as a share of the group's widest.
double relative_size(const Outcome& outcome, const Outcomes& group) {
  double size = 0;
  for (std::size_t j = 0; j < outcome.bounds.size(); ++j) {
    double widest = 0;
    for (const Outcome* other : group) widest = std::max(widest, other->bounds[j].width());
    if (outcome.bounds[j].width() > 0) size += outcome.bounds[j].width() / widest;
  }
  return size;
}

/// A set with a saved prior has seen more data, so it sets the standard only among its like.
std::string width_against_tightest(const Outcome& outcome, Outcomes group, const host::Run& run) {
  if (outcome.is_wrong) return {};
  if (outcome.status != host::Status::ok) return "inf";
  std::erase_if(group, [](const Outcome* each) {
    return each->status != host::Status::ok || each->is_wrong;
  });
  const auto has_more_data = [&](const Outcome* each) {
    return host::saved_prior_of(*each, run) != nullptr;
  };
  const bool is_mixed = !std::ranges::all_of(group, has_more_data);
  double least = infinity;
  for (const Outcome* other : group) {
    if (!is_mixed || !has_more_data(other)) least = std::min(least, relative_size(*other, group));
  }
  if (least == 0) return {};
  return nearest(relative_size(outcome, group) / least, 3) +
         (is_mixed && has_more_data(&outcome) ? ", with its saved prior" : "");
}

std::string set_of(const Outcome& outcome) {
  if (!outcome.has_set()) return std::string(name_of(outcome.status));
  const std::string& type = outcome.estimate.set->type();
  if (outcome.shape == Shape::point) return "a single point";
  return outcome.shape == Shape::solid ? type : fmt::format("{}, {}", type, name_of(outcome.shape));
}

std::string guarantee_of(const Outcome& outcome, const host::Run& run) {
  if (outcome.status == host::Status::failed || outcome.meaning() == Meaning::varying) return {};
  if (outcome.is_wrong) return "none: WRONG";
  if (run.conflict && outcome.has_set()) return "none: nothing fits";
  const std::string proof = outcome.estimate.certified ? "certified" : "not certified";
  return outcome.has_set() ? (outcome.estimate.tight ? "exact, " : "outer bound, ") + proof : proof;
}

/// Saving counts in the time however short it is, but is named only from this long on.
constexpr double least_told_saving_seconds = 0.01;

std::string duration_text(double seconds) {
  return seconds < 1 ? nearest(1000 * seconds, 2) + " ms" : nearest(seconds, 3) + " s";
}

std::string time_of(const Outcome& outcome) {
  if (outcome.status == host::Status::failed) return {};
  const std::string total = duration_text(outcome.seconds + outcome.saving_seconds);
  const bool is_trifling = outcome.saving_seconds < least_told_saving_seconds;
  return is_trifling ? total : total + " (" + duration_text(outcome.saving_seconds) + " saving)";
}

/// With 2 significant digits, or as many as it takes to tell it from 100.
std::string percent_below(double share) {
  const double digits = share < 1 ? 1 - std::floor(std::log10(1 - share)) : 2;
  return rounded_down(100 * share, static_cast<int>(std::clamp(digits, 2.0, 15.0))) + "%";
}

std::string reliability_of(const Outcome& outcome) {
  if (!outcome.reliability) return {};
  return fmt::format("should explain {} of new rows", percent_below(outcome.reliability->share));
}

std::string gap_of(const Outcome& outcome) {
  if (!outcome.gap || outcome.estimate.tight) return {};
  return fmt::format("up to {}% of a width", rounded_up(100 * *outcome.gap, 2));
}

std::string consistency_of(const Outcome& outcome, const host::Dataset& dataset) {
  if (!outcome.validation || outcome.meaning() == Meaning::varying) return {};
  if (!outcome.consistent) return "undecided";
  if (!*outcome.consistent) return "refute the fit";
  const std::size_t outliers = dataset.validation->problem->outlier_count();
  return outliers == 0 ? "fit one value" : fmt::format("fit one value, but for up to {}", outliers);
}

std::string point_of(const Outcome& outcome, std::size_t parameter) {
  if (outcome.point.empty()) return {};
  const double value = outcome.point[parameter];
  return nearest(value, digits_of(value, parameter, outcome));
}

std::string attained_of(const Outcome& outcome, std::size_t parameter) {
  if (!outcome.attained || outcome.estimate.tight) return {};
  return inward(outcome.attained->hull[parameter], digits_for(outcome.bounds[parameter]));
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

  /// Further cells for the last row.
  void extend(const std::vector<std::string>& cells) {
    for (const std::string& cell : cells) grid.back().push_back(cell.empty() ? "-" : cell);
  }

  void add_score(const std::string& use, std::optional<analysis::Score> Outcome::*member) {
    add(use + " band width", [&](const Outcome& outcome) {
      const auto& score = outcome.*member;
      if (!score || score->width_rows == 0) return std::string();
      return (score->width_rows < score->rows ? "about " : "") + nearest(score->mean_width);
    });
    add(use + " rows outside", [&](const Outcome& outcome) {
      const auto& score = outcome.*member;
      return score ? fmt::format("{} of {}", score->outside, score->rows) : "";
    });
  }

 private:
  const Outcomes& outcomes_;
};

/// Two cells: the value, with the digits that an estimate of this outcome has, and its standard
/// error.
std::vector<std::string> least_squares_of(const host::Dataset& dataset, std::size_t parameter,
                                          const Outcome& outcome) {
  if (!dataset.least_squares) return {"-", "-"};
  const double value = dataset.least_squares->estimate[parameter];
  const double error = dataset.least_squares->standard_errors[parameter];
  return {nearest(value, digits_of(value, parameter, outcome)), nearest(error, 3)};
}

void add_derived(GridBuilder& builder, const host::Dataset& dataset, std::size_t index) {
  builder.add_for_sets(dataset.derived[index].name() + " (derived)",
                       [&](const Outcome& outcome) { return outward(outcome.derived[index]); });
}

std::string stability_of(const Outcome& outcome) {
  if (!outcome.dynamics) return {};
  constexpr std::array words{"all stable", "all unstable", "stable and unstable", "undecided"};
  return words.at(static_cast<std::size_t>(outcome.dynamics->stability));
}

/// Those of the first outcome that has any. The others' come in the same order.
std::span<const analysis::Gain> gains_among(const Outcomes& outcomes) {
  for (const Outcome* outcome : outcomes) {
    if (outcome->dynamics) return outcome->dynamics->gains;
  }
  return {};
}

/// `before_estimate` is how many cells lie between the only outcome's interval and its estimate.
void add_gains(GridBuilder& builder, const Outcomes& outcomes, const host::Dataset& dataset,
               std::optional<std::size_t> before_estimate = {}) {
  const std::span<const analysis::Gain> gains = gains_among(outcomes);
  for (std::size_t i = 0; i < gains.size(); ++i) {
    const std::string to = dataset.model.equations.size() > 1 ? " to " + gains[i].output : "";
    builder.add("gain from " + gains[i].input + to, [&](const Outcome& outcome) {
      return outcome.dynamics ? outward(outcome.dynamics->gains[i].range) : "";
    });
    if (!before_estimate) continue;
    builder.extend(std::vector<std::string>(*before_estimate));
    builder.extend({nearest(gains[i].estimate, digits_for(gains[i].range))});
  }
}

/// The only outcome, which has a set: its other figures stand beside each interval.
void add_values_beside(GridBuilder& builder, const Outcome& only, const host::Dataset& dataset) {
  const bool is_constant = only.meaning() == Meaning::constant;
  const bool has_attained = !attained_of(only, 0).empty();
  if (has_attained) builder.extend({"attained"});
  builder.extend({is_constant ? "estimate" : "centre"});
  if (is_constant) builder.extend({"least squares", "std. error"});
  for (std::size_t j = 0; j < only.bounds.size(); ++j) {
    builder.grid.push_back({dataset.model.parameters[j], outward(only.bounds[j])});
    if (has_attained) builder.extend({attained_of(only, j)});
    if (is_constant) {
      builder.extend({point_of(only, j)});
      builder.extend(least_squares_of(dataset, j, only));
    } else {
      builder.extend({nearest(only.estimate.center[j], digits_for(only.bounds[j]))});
    }
  }
  for (std::size_t i = 0; i < dataset.derived.size(); ++i) {
    add_derived(builder, dataset, i);
    if (only.point.empty()) continue;
    if (has_attained) builder.extend({""});
    const auto add_value = [&](const Vector& point) {
      builder.extend({nearest(dataset.derived[i].at(point), digits_for(only.derived[i]))});
    };
    add_value(only.point);
    if (dataset.least_squares) add_value(dataset.least_squares->estimate);
  }
  add_gains(builder, {&only}, dataset,
            only.point.empty() ? std::nullopt : std::optional<std::size_t>(has_attained ? 1 : 0));
  for (const Piece& piece : shown_pieces(only)) {
    builder.grid.emplace_back();
    for (std::size_t j = 0; j < piece.bounds.size(); ++j) {
      builder.grid.push_back(
          {fmt::format("{} (piece {})", dataset.model.parameters[j], piece.number),
           outward(piece.bounds[j])});
    }
  }
}

/// With a column for each outcome, their other figures stand below the intervals.
void add_values_below(GridBuilder& builder, const Outcomes& outcomes,
                      const host::Dataset& dataset) {
  const std::vector<std::string>& names = dataset.model.parameters;
  const auto with_point = std::ranges::find_if(
      outcomes, [](const Outcome* outcome) { return !outcome->point.empty(); });
  const bool has_points = with_point != outcomes.end();
  if (has_points) builder.extend({"least squares"});
  for (std::size_t j = 0; j < names.size(); ++j) {
    builder.add_for_sets(names[j],
                         [&](const Outcome& outcome) { return outward(outcome.bounds[j]); });
  }
  for (std::size_t i = 0; i < dataset.derived.size(); ++i) add_derived(builder, dataset, i);
  add_gains(builder, outcomes, dataset);
  for (std::size_t j = 0; j < names.size(); ++j) {
    builder.add(names[j] + " (attained)",
                [&](const Outcome& outcome) { return attained_of(outcome, j); });
  }
  if (has_points) builder.grid.emplace_back();
  for (std::size_t j = 0; j < names.size() && has_points; ++j) {
    builder.add(names[j] + " (estimate)",
                [&](const Outcome& outcome) { return point_of(outcome, j); });
    const std::vector<std::string> cells = least_squares_of(dataset, j, **with_point);
    builder.extend({dataset.least_squares ? fmt::format("{} (s.e. {})", cells[0], cells[1]) : ""});
  }
}

void add_guarantee(GridBuilder& builder, const Outcomes& outcomes, const host::Run& run) {
  const host::Dataset& dataset = run.dataset;
  builder.add("guarantee", [&](const Outcome& outcome) { return guarantee_of(outcome, run); });
  const bool rests_on_auto = dataset.auto_bound &&
                             outcomes.front()->meaning() == Meaning::constant &&
                             std::ranges::any_of(outcomes, &Outcome::has_set);
  if (!rests_on_auto) return;
  const std::string clause =
      (dataset.auto_bound->confidence ? "" : "but ") + describe_trust(*dataset.auto_bound);
  if (outcomes.size() > 1) {
    builder.grid.push_back({"", clause});
  } else {
    builder.grid.back().back() += (dataset.auto_bound->confidence ? "; " : ", ") + clause;
  }
}

}  // namespace

int digits_of(double value, std::size_t parameter, const Outcome& outcome) {
  constexpr double trifle = 1e-3;
  const Problem& problem = *outcome.problem;
  if (problem.nonlinear() && outcome.point.empty()) return digits_for(outcome.bounds[parameter]);
  const std::size_t rows_looked_at = problem.nonlinear() ? 30 : 1'000;
  const std::size_t stride = problem.row_count() / rows_looked_at / 2 * 2 + 1;
  double effect = 0;
  for (std::size_t row = 0; row < problem.row_count() && problem.noise_bound(); row += stride) {
    const double bound = (*problem.noise_bound())[row];
    const double slope = problem.nonlinear() ? slope_at(problem, row, outcome.point, parameter)
                                             : problem.regressors()[parameter][row];
    if (bound > 0) effect = std::max(effect, std::abs(value * slope) / bound);
  }
  const double needed = std::ceil(std::log10(effect / trifle)) + 1;
  return std::max(digits_for(outcome.bounds[parameter]),
                  static_cast<int>(std::clamp(needed, 0.0, 15.0)));
}

Grid grid_of(const Outcomes& outcomes, const host::Run& run, bool is_refuted) {
  const host::Dataset& dataset = run.dataset;
  GridBuilder builder(outcomes);
  builder.add("", [](const Outcome& outcome) { return outcome.step.name; });
  if (outcomes.size() == 1 && outcomes.front()->has_set()) {
    add_values_beside(builder, *outcomes.front(), dataset);
  } else {
    add_values_below(builder, outcomes, dataset);
  }
  if (builder.grid.size() > 1) builder.grid.emplace_back();
  builder.add("set", set_of);
  add_guarantee(builder, outcomes, run);
  builder.add("gap", gap_of);
  builder.add("stability", stability_of);
  builder.add("reliability", reliability_of);
  if (std::ranges::any_of(outcomes, &Outcome::point_misses)) {
    builder.add("estimate misses", [](const Outcome& outcome) {
      return outcome.point.empty() ? "" : text::counted(outcome.point_misses, "row");
    });
  }
  if (outcomes.size() > 1 && !is_refuted) {
    builder.add_for_sets("width / tightest", [&](const Outcome& outcome) {
      return width_against_tightest(outcome, outcomes, run);
    });
  }
  builder.add_for_sets("volume", [](const Outcome& outcome) {
    return outcome.volume ? nearest(*outcome.volume) : "";
  });
  builder.add("time", time_of);
  builder.add_score("training", &Outcome::training);
  builder.add_score("held-out", &Outcome::validation);
  builder.add("held-out rows together",
              [&](const Outcome& outcome) { return consistency_of(outcome, dataset); });
  return std::move(builder.grid);
}

}  // namespace hullfit::report
