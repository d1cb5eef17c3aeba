#include <fmt/format.h>

#include <hullfit/report/numbers.hpp>
#include <hullfit/report/track.hpp>
#include <hullfit/text/names.hpp>

#include "internal/chart.hpp"
#include "internal/page.hpp"

namespace hullfit::report {
namespace {

constexpr std::size_t most_figure_bytes = 1'500'000;
/// Intervals this many times the median's width, as after a restart, would flatten the rest.
constexpr double widest_in_view = 6;

using Stretch = TrackRecord::Stretch;

Interval view_of(const std::vector<Stretch>& stretches, std::size_t index) {
  Vector widths;
  for (const Stretch& each : stretches) {
    if (std::isfinite(each.hull[index].width())) widths.push_back(each.hull[index].width());
  }
  std::ranges::sort(widths);
  const double widest = widths.empty() ? infinity : widest_in_view * widths[widths.size() / 2];
  Interval view = empty_interval;
  for (const Stretch& each : stretches) {
    if (each.hull[index].width() > widest) continue;
    include(view, each.hull[index].lower);
    include(view, each.hull[index].upper);
  }
  return padded(view, 0.1);
}

Chart chart_of(const std::vector<Stretch>& stretches, std::size_t index, const std::string& name) {
  const Interval rows{static_cast<double>(stretches.front().first_row),
                      static_cast<double>(stretches.back().last_row)};
  const Interval view = view_of(stretches, index);
  const Interval reach = padded(view, 0.5);
  Polygon lower;
  Polygon upper;
  Layer conflicts{"conflict", Mark::line, alarm_color, {}, true};
  for (const Stretch& each : stretches) {
    if (const auto row = static_cast<double>(each.conflict_row); row > 0)
      conflicts.paths.push_back({{row, view.lower}, {row, view.upper}});
    const Interval side = each.hull[index];
    if (side.is_empty()) continue;
    for (const std::size_t row : {each.first_row, each.last_row}) {
      const auto x = static_cast<double>(row);
      if (!lower.empty() && lower.back().x == x) continue;
      lower.push_back({x, std::clamp(side.lower, reach.lower, reach.upper)});
      upper.push_back({x, std::clamp(side.upper, reach.lower, reach.upper)});
    }
  }
  lower.insert(lower.end(), upper.rbegin(), upper.rend());
  Chart chart{.title = name,
              .x_label = "row",
              .y_label = name,
              .window = {padded(rows, 0.01), view},
              .layers = {{"interval", Mark::region, series_color(0), {std::move(lower)}}},
              .whole_x = true,
              .size = {580, 250}};
  if (!conflicts.paths.empty()) chart.layers.push_back(std::move(conflicts));
  return chart;
}

std::string figures_of(const TrackRecord& record, const std::vector<std::string>& names) {
  std::string figures;
  std::vector<std::string> remarks;
  if (record.rows_per_stretch() > 1) {
    remarks.push_back(fmt::format("Each step shows the hull of the intervals of {} rows.",
                                  record.rows_per_stretch()));
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (figures.size() > most_figure_bytes) {
      remarks.emplace_back("Further plots are left out to keep the file small.");
      break;
    }
    figures += "<figure>" + to_svg(chart_of(record.stretches(), i, names[i])) + "</figure>\n";
  }
  return fmt::format(
      "<h2>Intervals over time</h2>\n<p>Each band holds the value as of that row. Where it leaves "
      "the frame it is far wider than usual, or unbounded.</p>\n{}<div "
      "class=\"figures\">\n{}</div>\n",
      list_of(remarks), figures);
}

std::vector<std::string> rules_of(const host::TrackSpec& spec) {
  std::vector<std::string> rules{
      spec.window ? fmt::format("The last {} count.", text::counted(*spec.window, "row"))
                  : "All rows since the last restart count."};
  std::vector<std::string> rates;
  if (spec.drift > 0) rates.push_back(nearest(spec.drift, 12) + " for each parameter");
  for (const auto& [name, rate] : spec.drift_by_parameter)
    rates.push_back(fmt::format("{} for {}", nearest(rate, 12), name.text));
  rules.push_back(spec.drifts()
                      ? fmt::format("The drift in one row is at most {}.", text::list_names(rates))
                      : "The parameters do not drift over those.");
  rules.emplace_back(spec.on_conflict == analysis::OnConflict::restart
                         ? "After a conflict, the set begins again from that row."
                     : spec.on_conflict == analysis::OnConflict::skip
                         ? "A row that conflicts is left out."
                         : "A conflict ends the track.");
  return rules;
}

std::string answer_of(const TrackRecord& record, const host::TrackSpec& spec) {
  const std::size_t count = record.conflict_count();
  const std::size_t unlisted = count - record.conflict_rows().size();
  const std::string reason =
      count == 0
          ? "No row contradicts those before it."
          : fmt::format(
                "By row{} {}{}, the parameters had changed or an error had broken its bound.",
                count == 1 ? "" : "s", fmt::join(record.conflict_rows(), ", "),
                unlisted == 0 ? "" : fmt::format(" and {} more", unlisted));
  return fmt::format(
      "<div class=\"answer\">\n<section class=\"verdict {}\"><h2>{}</h2><p>{}</p></section>\n"
      "<section><h2>It rests on</h2>{}</section>\n</div>\n",
      count == 0 ? "fits" : "refuted",
      count == 0 ? "No conflict" : text::counted(count, "conflict"), reason,
      list_of(rules_of(spec)));
}

}  // namespace

std::string to_html(const TrackRecord& record, const TrackPage& page) {
  Grid last{{"", "interval"}};
  for (std::size_t i = 0; i < record.last().size(); ++i)
    last.push_back({page.names[i], outward(record.last()[i])});
  const std::string body = fmt::format(
      "<h1>{}, tracked to row {}</h1>\n{}{}<h2>The last intervals</h2>\n{}{}", escaped(page.source),
      record.stretches().back().last_row, answer_of(record, page.spec),
      figures_of(record, page.names), table_of(last), list_of(page.notes));
  return page_of(page.source, body, page.pipeline_text);
}

}  // namespace hullfit::report
