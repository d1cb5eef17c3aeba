#include "study_figures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <hullfit/report/numbers.hpp>
#include <hullfit/text/names.hpp>
#include <map>
#include <utility>

#include "study_table.hpp"

namespace hullfit::report {
namespace {

using host::Quartiles;
using host::StudyResult;
using host::Tally;

constexpr std::size_t most_plotted_quantities = 9;
constexpr std::size_t most_panels = 48;
constexpr std::size_t most_ticks = 7;
constexpr Point2 panel_size{340, 260};
/// As shares of an axis: from the finite values to the places of 0 and ∞, and a symbol's height.
constexpr double beyond_scale = 0.12;
constexpr double symbol_share = 0.03;
/// Of the distance between two names on an axis, the share that their estimators spread over.
constexpr double spread_at_name = 0.7;

struct Measure {
  std::string title;
  std::string unit;
  std::function<Quartiles(const Tally&)> of;
  /// On a linear scale from 0 to 100.
  bool is_share = false;
};

bool misses_truth(const std::vector<Tally>& tallies) {
  return std::ranges::any_of(tallies, [](const Tally& each) { return each.held < each.answered; });
}

std::vector<Measure> measures_of(const StudyResult& result, const std::vector<Tally>& tallies) {
  std::vector<Measure> measures;
  for (std::size_t j = 0; j < std::min(result.quantities.size(), most_plotted_quantities); ++j) {
    measures.push_back({"Width of " + result.quantities[j], "interval's width",
                        [j](const Tally& tally) { return tally.widths[j]; }});
  }
  if (!std::ranges::all_of(tallies,
                           [](const Tally& each) { return std::isnan(each.volume.median); }))
    measures.push_back({"Volume", "set's volume", &Tally::volume});
  measures.push_back({"Time", "seconds", &Tally::seconds});
  const auto held = [](const Tally& tally) {
    if (tally.answered == 0) return Quartiles{};
    const double share =
        100 * static_cast<double>(tally.held) / static_cast<double>(tally.answered);
    return Quartiles{share, share, share};
  };
  if (result.seeds > 0 && misses_truth(tallies))
    measures.push_back({"Truth held", "% of the answers", held, true});
  return measures;
}

void thin_out(Ticks& ticks) {
  const std::size_t step = (ticks.marks.size() + most_ticks - 1) / most_ticks;
  std::size_t index = 0;
  std::erase_if(ticks.marks, [&](const Tick&) { return index++ % step != 0; });
}

/// For any range of logarithms, however narrow or wide.
Ticks ticks_for_logarithms(Interval range) {
  constexpr std::size_t least_ticks = 3;
  Ticks ticks = logarithmic_ticks(range);
  if (ticks.marks.size() <= least_ticks && range.width() > 2) {
    for (auto power = static_cast<int>(std::floor(range.lower)); power < range.upper; ++power) {
      const double position = power + std::log10(3);
      if (range.contains(position))
        ticks.marks.push_back({position, nearest(std::pow(10.0, position))});
    }
  } else if (ticks.marks.size() < least_ticks) {
    ticks = linear_ticks({std::pow(10.0, range.lower), std::pow(10.0, range.upper)}, 4);
    for (Tick& tick : ticks.marks) tick.position = std::log10(tick.position);
  }
  std::ranges::sort(ticks.marks, {}, &Tick::position);
  thin_out(ticks);
  return ticks;
}

/// The varied key that runs along the plots: the first with a scale, or else the first.
struct Abscissa {
  std::optional<std::size_t> axis;
  std::string label;
  /// By the axis's values.
  Vector places{0};
  Interval window{-0.5, 0.5};
  Ticks ticks;
  bool has_scale = false;
  /// For the caption: the names that the ticks number.
  std::string key;

  explicit Abscissa(const StudyResult& result) {
    if (result.axes.empty()) return;
    auto chosen = std::ranges::find_if(result.axes,
                                       [](const auto& each) { return each.positions.size() > 1; });
    has_scale = chosen != result.axes.end();
    if (!has_scale)
      chosen = std::ranges::max_element(result.axes, {},
                                        [](const auto& each) { return each.labels.size(); });
    axis = chosen - result.axes.begin();
    label = has_scale ? chosen->scale : chosen->key;
    if (has_scale) {
      lay_out_scale(chosen->positions);
    } else {
      lay_out_names(chosen->labels);
    }
  }

 private:
  void lay_out_scale(const Vector& positions) {
    places = positions;
    const bool is_logarithmic = std::ranges::min(places) > 0;
    for (double& place : places) place = is_logarithmic ? std::log10(place) : place;
    window = padded({std::ranges::min(places), std::ranges::max(places)}, 0.08);
    ticks = is_logarithmic ? ticks_for_logarithms(window) : linear_ticks(window, 4);
    // The values themselves, if their labels stay apart.
    Vector sorted = places;
    std::ranges::sort(sorted);
    const auto is_crowded = [&](double a, double b) {
      return b - a < window.width() / (most_ticks + 1);
    };
    if (std::ranges::adjacent_find(sorted, is_crowded) != sorted.end()) return;
    ticks = {};
    for (std::size_t i = 0; i < places.size(); ++i)
      ticks.marks.push_back({places[i], nearest(positions[i], 6)});
  }

  /// Names that are too long to stand side by side are numbered, and listed in the caption.
  void lay_out_names(const std::vector<std::string>& names) {
    constexpr std::size_t letters_across = 40;
    const bool fit = std::ranges::all_of(names, [&](const std::string& name) {
      return (name.size() + 1) * names.size() <= letters_across;
    });
    places.clear();
    for (const std::string& name : names) {
      const std::string number = std::to_string(places.size() + 1);
      places.push_back(static_cast<double>(places.size()));
      ticks.marks.push_back({places.back(), fit ? name : number});
      if (!fit) key += fmt::format(" {}: {}.", number, name);
    }
    if (!fit) thin_out(ticks);
    window.upper = places.back() + 0.5;
  }
};

/// A logarithmic scale with a place beyond each end for 0 and ∞, if some figure needs it.
struct Ordinate {
  Interval finite = empty_interval;
  Interval ends{0, 100};
  Interval window{-6, 106};
  Ticks ticks = linear_ticks(window, 5);
  bool is_logarithmic = false;

  Ordinate(const Measure& measure, const std::vector<Tally>& tallies)
      : is_logarithmic(!measure.is_share) {
    if (!is_logarithmic) return;
    bool has_zero = false;
    bool has_infinity = false;
    for (const Tally& tally : tallies) {
      const Quartiles figure = measure.of(tally);
      for (const double value : {figure.lower, figure.median, figure.upper}) {
        include(finite, std::log10(value));
        has_zero = has_zero || value == 0;
        has_infinity = has_infinity || value == infinity;
      }
    }
    const bool has_finite = !finite.is_empty();
    constexpr double least_decades = 0.04;
    if (has_finite && finite.width() < least_decades)
      finite = {finite.midpoint() - least_decades / 2, finite.midpoint() + least_decades / 2};
    window = padded(finite);
    ticks = has_finite ? ticks_for_logarithms(window) : Ticks{};
    const double step = beyond_scale * window.width();
    ends = {window.lower - step, window.upper + step};
    if (has_zero) ticks.marks.push_back({ends.lower, "0"});
    if (has_infinity) ticks.marks.push_back({ends.upper, "∞"});
    window = {has_zero ? ends.lower - step / 2 : window.lower,
              has_infinity ? ends.upper + step / 2 : window.upper};
  }

  double place(double value) const {
    return is_logarithmic ? std::clamp(std::log10(value), ends.lower, ends.upper) : value;
  }
};

class Plotter {
 public:
  explicit Plotter(const StudyResult& result)
      : result_(result),
        tallies_(shown_tallies(result)),
        measures_(measures_of(result, tallies_)),
        abscissa_(result) {
    for (const Tally& tally : tallies_) {
      if (std::ranges::count(estimators_, tally.estimator) == 0)
        estimators_.push_back(tally.estimator);
      if (tally.is_varying) suffixes_[tally.estimator] = " (varying)";
      const std::string others = result.describe(tally.point, abscissa_.axis);
      auto facet = std::ranges::find(facets_, others, &Facet::name);
      if (facet == facets_.end()) facet = facets_.insert(facet, {others, {}});
      facet->tallies.push_back(&tally);
    }
  }

  /// A measure's charts share one scale.
  std::vector<Chart> charts() const {
    std::vector<Chart> charts;
    for (const Measure& measure : measures_) {
      const Ordinate ordinate(measure, tallies_);
      for (std::size_t i = 0; i < facet_count(); ++i)
        charts.push_back(chart_of(measure, ordinate, facets_[i]));
    }
    return charts;
  }

  std::size_t facet_count() const {
    return std::min(facets_.size(), most_panels / measures_.size());
  }

 private:
  struct Facet {
    std::string name;
    std::vector<const Tally*> tallies;
  };

  std::string caption() const {
    std::string text = describe_data(result_) + '.';
    if (result_.seeds > 1) text += " Symbols are medians, and bars join the quartiles.";
    if (result_.seeds > 0 && !misses_truth(tallies_)) text += " Every set holds the truth.";
    const auto count = [&](host::RunStatus status) {
      return static_cast<std::size_t>(
          std::ranges::count(result_.runs, status, &host::StudyRun::status));
    };
    if (const std::size_t empty = count(host::RunStatus::empty); empty > 0)
      text += fmt::format(" An empty set, as in {}, counts as 0.", text::counted(empty, "run"));
    if (const std::size_t failed = count(host::RunStatus::failed); failed > 0)
      text += fmt::format(" Left out: {} that failed.", text::counted(failed, "run"));
    if (std::ranges::any_of(tallies_, lacks_volume)) text += " Some sets have no known volume.";
    if (facet_count() < facets_.size() || result_.quantities.size() > most_plotted_quantities)
      text += " Further plots are left out.";
    return text + abscissa_.key;
  }

  double place_of(const Tally& tally, std::size_t estimator) const {
    const double place =
        abscissa_.places[abscissa_.axis ? result_.points[tally.point][*abscissa_.axis] : 0];
    if (abscissa_.has_scale) return place;
    const double share =
        (static_cast<double>(estimator) + 0.5) / static_cast<double>(estimators_.size());
    return place + spread_at_name * (share - 0.5);
  }

  void add_estimator(Chart& chart, std::size_t index, const Measure& measure,
                     const Ordinate& ordinate, const Facet& facet) const {
    const std::string& name = estimators_[index];
    std::map<double, Quartiles> figures;
    for (const Tally* tally : facet.tallies) {
      if (tally->estimator == name) figures[place_of(*tally, index)] = measure.of(*tally);
    }
    Layer bars{.color = series_color(index), .thin = true};
    Layer line{.name = name + (suffixes_.contains(name) ? suffixes_.at(name) : ""),
               .color = bars.color,
               .symbol = index};
    bool is_joined = false;
    for (const auto& [x, figure] : figures) {
      // No line leads to a value that is off the scale.
      const bool is_on_scale =
          abscissa_.has_scale &&
          std::isfinite(measure.is_share ? figure.median : std::log(figure.median));
      const bool continues = std::exchange(is_joined, is_on_scale) && is_on_scale;
      if (std::isnan(figure.median)) continue;
      if (!continues) line.paths.emplace_back();
      line.paths.back().push_back({x, ordinate.place(figure.median)});
      const Interval bar{ordinate.place(figure.lower), ordinate.place(figure.upper)};
      // A shorter one would hide behind its symbol.
      if (bar.width() > symbol_share * ordinate.window.width())
        bars.paths.push_back({{x, bar.lower}, {x, bar.upper}});
    }
    chart.layers.push_back(std::move(bars));
    chart.layers.push_back(std::move(line));
  }

  Chart chart_of(const Measure& measure, const Ordinate& ordinate, const Facet& facet) const {
    Chart chart{.title = measure.title + (facet.name.empty() ? "" : ", " + facet.name),
                .x_label = abscissa_.label,
                .y_label = measure.unit,
                .window = {abscissa_.window, ordinate.window},
                .size = panel_size,
                .x_ticks = abscissa_.ticks,
                .y_ticks = ordinate.ticks,
                .caption = caption()};
    for (std::size_t i = 0; i < estimators_.size(); ++i)
      add_estimator(chart, i, measure, ordinate, facet);
    return chart;
  }

  const StudyResult& result_;
  std::vector<Tally> tallies_;
  std::vector<Measure> measures_;
  Abscissa abscissa_;
  std::vector<std::string> estimators_;
  std::map<std::string, std::string> suffixes_;
  std::vector<Facet> facets_;
};

}  // namespace

StudyFigures figures_of(const StudyResult& result) {
  constexpr std::size_t most_columns = 4;
  const Plotter plotter(result);
  StudyFigures figures{plotter.charts(), std::min(plotter.facet_count(), most_columns)};
  if (figures.columns == 1) figures.columns = figures.charts.size() == most_columns ? 2 : 3;
  return figures;
}

}  // namespace hullfit::report
