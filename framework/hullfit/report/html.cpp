#include <fmt/core.h>

#include <hullfit/report/equation.hpp>
#include <hullfit/report/html.hpp>
#include <hullfit/report/numbers.hpp>
#include <hullfit/report/summary_grid.hpp>
#include <hullfit/report/verdict.hpp>
#include <hullfit/text/names.hpp>

#include "internal/figures.hpp"
#include "internal/page.hpp"

namespace hullfit::report {
namespace {

constexpr std::size_t most_equation_bytes = 20'000;

struct Section {
  const char* title;
  const char* caption;
  void (*draw)(Scene&, const ChartSink&);
  /// The sections' shares add up to what keeps the page under 2 MB.
  std::size_t most_bytes;
  bool needs_sets = true;
};

const Section leading_section{
    "The data and the band",
    "The band holds every measurement that the set can explain, noise included; a flagged row is "
    "one that it cannot. Lagged terms use the measured past. The second plot of each pair takes "
    "the model out, to show the band's width.",
    draw_leading_band, 300'000, false};

const std::vector<Section> sections{
    {"Dynamics",
     "The simulation runs on the inputs alone, from the first measured outputs. Its envelope is "
     "for "
     "the model without noise, so measurements may lie outside it. The envelopes are proved for "
     "every model of the set that the report opens with; the poles are a sample.",
     draw_dynamics, 180'000},
    {"Intervals",
     "A stroke marks the estimate, and an arrowhead an infinite end. Where a bar has a pale part, "
     "its solid part is attained, and the exact end lies in the pale. Hollow bars belong to "
     "varying parameters, and answer another question.",
     draw_intervals, 150'000},
    {"Sets",
     "Each set's shadow on two parameters; varying ones are dashed. One that leaves the frame of a "
     "whole view is unbounded. Click a name in a legend to hide or show its set.",
     draw_pairs, 500'000},
    {"The other estimators' bands", "The same data, against each of the other sets.",
     draw_other_bands, 420'000},
    {"More rows", "The intervals of constant parameters from the first rows alone.",
     draw_convergence, 150'000},
    {"From the plugins", "Figures that the estimators supplied.", draw_plugin_plots, 200'000,
     false},
};

std::string html_of(const Section& section, Scene& scene) {
  if (section.needs_sets && scene.subjects.empty()) return {};
  std::string figures;
  scene.remarks.clear();
  section.draw(scene, [&](const Chart& chart) {
    const std::string figure = "<figure>" + to_svg(chart) + "</figure>\n";
    const bool fits = figures.size() + figure.size() <= section.most_bytes;
    if (fits) figures += figure;
    if (!fits) scene.remarks.emplace_back("Further plots are left out to keep the file small.");
    return fits;
  });
  if (figures.empty() && scene.remarks.empty()) return {};
  return fmt::format("<h2>{}</h2>\n<p>{}</p>\n{}<div class=\"figures\">\n{}</div>\n", section.title,
                     section.caption, list_of(scene.remarks), figures);
}

/// The equations, with the numbers of the estimate, or of a varying set's centre.
std::string equations_of(const Scene& scene) {
  const host::Outcome* lead = scene.lead;
  VectorView values;
  std::string caption = lead != nullptr && lead->has_set()
                            ? "The model; no single value was found for its parameters."
                            : "The model as it was stated.";
  if (lead != nullptr && !lead->point.empty()) {
    values = lead->point;
    caption = fmt::format("The estimate of {}: {}.", lead->step.name,
                          lead->status == host::Status::ok
                              ? "one value from its set, whose intervals are below"
                              : "one of endlessly many values in its set");
    if (lead->point_misses > 0)
      caption += fmt::format(" It misses {}.", text::counted(lead->point_misses, "training row"));
  } else if (lead != nullptr && lead->has_set() && lead->meaning() == Meaning::varying) {
    const Reference reference = reference_of(*lead, scene.run.dataset);
    values = reference.point;
    caption = fmt::format("The model at {}; the parameters vary about it.", reference.name);
  }
  std::vector<std::string> numbers(values.size());
  for (std::size_t j = 0; j < values.size(); ++j)
    numbers[j] = nearest(values[j], digits_of(values[j], j, *lead));
  std::string lines;
  for (const std::string& equation : equations_at(scene.run, numbers)) {
    const std::string line = "<p class=\"equation\">" + escaped(equation) + "</p>\n";
    if (lines.size() + line.size() > most_equation_bytes) {
      caption += " What is too long to show is left out.";
      break;
    }
    lines += line;
  }
  return lines + "<p>" + escaped(caption) + "</p>\n";
}

std::string answer_of(const Scene& scene) {
  const Verdict verdict = verdict_of(scene.run);
  std::string reasons;
  for (const std::string& reason : verdict.reasons) reasons += "<p>" + escaped(reason) + "</p>";
  return fmt::format(
      "{}<div class=\"answer\">\n<section class=\"verdict {}\"><h2>{}</h2>{}</section>\n"
      "<section><h2>It rests on</h2>{}</section>\n</div>\n",
      equations_of(scene),
      verdict.finding == Finding::fits      ? "fits"
      : verdict.finding == Finding::refuted ? "refuted"
                                            : "undecided",
      escaped(verdict.title), reasons, list_of(assumptions_of(scene.run)));
}

std::string tables_of(const Summary& summary) {
  std::string out = "<h2>Results</h2>\n" + list_of(summary.notes);
  for (const Group& group : summary.groups)
    out += fmt::format("<h3>{}</h3>\n{}{}", escaped(group.heading), table_of(group.grid),
                       list_of(group.notes));
  return out + list_of(summary.refusals);
}

}  // namespace

void Scene::ask(const Subject& subject, const std::function<void()>& work) {
  const host::Step& step = subject.outcome->step;
  const auto fault = host::attempt(guard, "draw " + step.name, work);
  if (!fault) return;
  const std::string remark = fmt::format("{} could not be drawn: {} failed: {}", step.name,
                                         step.plugin.describe(), *fault);
  if (std::count(remarks.begin(), remarks.end(), remark) == 0) remarks.push_back(remark);
}

std::string to_html(const host::Run& run, const std::string& pipeline_text, const Context& context,
                    const host::Guard& guard) {
  Scene scene{run, context, guard, leading_outcome(run)};
  for (const Meaning meaning : {Meaning::constant, Meaning::varying}) {
    for (const host::Outcome& outcome : run.outcomes) {
      if (outcome.has_set() && outcome.meaning() == meaning)
        scene.subjects.push_back({&outcome, series_color(scene.subjects.size())});
    }
  }
  const Summary summary = summarize(run);
  std::string body = fmt::format("<h1>{}</h1>\n{}", escaped(summary.headline), answer_of(scene));
  body += html_of(leading_section, scene) + tables_of(summary);
  for (const Section& section : sections) body += html_of(section, scene);
  return page_of(run.dataset.source, body, pipeline_text);
}

}  // namespace hullfit::report
