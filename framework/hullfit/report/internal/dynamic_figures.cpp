// What the leading set of a dynamic model does: its simulation, step response, Bode band and poles.
#include <fmt/core.h>

#include <hullfit/analysis/responses.hpp>
#include <hullfit/host/dynamics.hpp>
#include <hullfit/report/numbers.hpp>
#include <numbers>
#include <numeric>

#include "figures.hpp"

namespace hullfit::report {
namespace {

using analysis::Envelope;

constexpr std::size_t most_outputs_shown = 2;
constexpr std::size_t most_inputs_shown = 2;
constexpr std::size_t most_rows_shown = 300;
constexpr std::size_t frequency_count = 80;
constexpr std::size_t models_with_poles = 300;
/// A step response is shown for this many time constants of its slowest pole, within these limits.
constexpr double time_constants_shown = 7;
constexpr Interval steps_shown{20, 5'000};
constexpr std::size_t most_steps_drawn = 500;
/// For each envelope, in about nanoseconds.
constexpr double drawing_effort = 4e8;
/// An envelope that reaches farther from the estimate than this many times its span is cut off.
constexpr double most_reach = 1.5;
constexpr double most_decibels_shown = 40;
constexpr Point2 wide_size{560, 300};

/// The band and the estimate, in a view that an envelope which runs off does not flatten.
Chart chart_of(Chart chart, const Vector& x, const Envelope& envelope, std::string_view color,
               std::optional<double> reach = {}) {
  Polygon line;
  Polygon band;
  Polygon top;
  const std::size_t stride = x.size() / most_steps_drawn + 1;
  for (std::size_t i = 0; i < x.size(); i += stride) {
    line.push_back({x[i], envelope.estimate[i]});
    if (envelope.bounds.empty()) continue;
    Interval bound = empty_interval;
    for (std::size_t j = i; j < std::min(i + stride, x.size()); ++j)
      bound = hull(bound, envelope.bounds[j]);
    band.push_back({x[i], bound.lower});
    top.push_back({x[i], bound.upper});
  }
  chart.layers.push_back({"estimate", Mark::line, color, {std::move(line)}});
  const Interval core = window_around(chart.layers, 0).y;
  const double most = reach.value_or(most_reach * core.width());
  band.insert(band.end(), top.rbegin(), top.rend());
  Interval view = core;
  for (const Point2 corner : band) {
    if (std::isfinite(corner.y))
      include(view, std::clamp(corner.y, core.lower - most, core.upper + most));
  }
  const Interval drawn = padded(view, 0.5);
  for (Point2& corner : band) corner.y = std::clamp(corner.y, drawn.lower, drawn.upper);
  if (!band.empty()) {
    chart.layers.insert(chart.layers.begin(), {.name = "every model of the set",
                                               .mark = Mark::region,
                                               .color = color,
                                               .paths = {std::move(band)},
                                               .thin = true});
  }
  chart.window = {window_around(chart.layers).x, padded(view)};
  chart.size = wide_size;
  return chart;
}

Envelope in_decibels(Envelope magnitude) {
  const auto convert = [](double& value) { value = 20 * std::log10(value); };
  std::ranges::for_each(magnitude.estimate, convert);
  for (Interval& bound : magnitude.bounds) {
    convert(bound.lower);
    convert(bound.upper);
  }
  return magnitude;
}

Polygon points_of(const analysis::Poles& poles) {
  Polygon points;
  for (const std::complex<double> pole : poles) points.push_back({pole.real(), pole.imag()});
  return points;
}

class DynamicPlotter {
 public:
  DynamicPlotter(Scene& scene, const Subject& subject, analysis::Recursion recursion)
      : scene_(scene),
        subject_(subject),
        model_(scene.run.dataset.model),
        recursion_(std::move(recursion)),
        models_(host::models_of(*subject.outcome)),
        output_count_(std::min(recursion_.outputs().size(), most_outputs_shown)) {}

  std::vector<Chart> draw() && {
    const bool is_linear = analysis::is_linear_system(model_);
    add_simulation(is_linear);
    if (!is_linear) {
      scene_.remarks.emplace_back(
          "The model is not linear in its lagged signals, so only the estimate is simulated.");
      return std::move(charts_);
    }
    const std::vector<std::string> inputs = analysis::inputs_of(model_);
    const analysis::Poles poles = analysis::poles_at(model_, models_.estimate);
    for (std::size_t input = 0; input < std::min(inputs.size(), most_inputs_shown); ++input) {
      add_steps(input, inputs[input], poles);
      add_bode(input, inputs[input]);
    }
    add_poles(poles);
    if (inputs.size() > most_inputs_shown || recursion_.outputs().size() > output_count_)
      scene_.remarks.emplace_back("'hullfit response' gives the other inputs and outputs.");
    const auto& dynamics = subject_.outcome->dynamics;
    if (dynamics && (dynamics->stability == analysis::Stability::mixed ||
                     dynamics->stability == analysis::Stability::unstable)) {
      scene_.remarks.emplace_back(
          "The set holds unstable models, so its envelopes grow without limit.");
    }
    return std::move(charts_);
  }

 private:
  const std::string& name_of(std::size_t output) const { return recursion_.outputs()[output].name; }

  /// The start of the held-out record, or else of the fitted one.
  std::optional<analysis::Course> course() {
    const host::Dataset& dataset = scene_.run.dataset;
    const host::Recorded& recorded = *dataset.for_simulation;
    const Problem& problem = dataset.validation ? *dataset.validation->problem : dataset.problem();
    const std::size_t first = problem.data_row(0);
    const std::size_t last =
        problem.data_row(std::min(problem.sample_count(), most_rows_shown) - 1);
    try {
      return analysis::Course(
          recorded.model, recorded.table,
          model::RowRange{first - model_.longest_lag(),
                          std::min(last, first + 4 * most_rows_shown) + model_.longest_lead()},
          true);
    } catch (const InputError& error) {
      scene_.remarks.push_back(fmt::format("There is no simulation: {}.", error.what()));
      return std::nullopt;
    }
  }

  void add_simulation(bool has_envelope) {
    const std::optional<analysis::Course> shown = course();
    if (!shown) return;
    std::vector<Envelope> envelopes;
    if (has_envelope) {
      envelopes = analysis::simulate_set(*shown, models_, scene_.context, drawing_effort);
    } else {
      for (Vector& run : analysis::simulate(*shown, models_.estimate, scene_.context))
        envelopes.push_back({std::move(run)});
    }
    Vector rows;
    for (std::size_t step = 0; step < shown->size(); ++step)
      rows.push_back(static_cast<double>(shown->data_row(step)));
    for (std::size_t i = 0; i < output_count_; ++i) {
      const Vector measured = shown->measured(i);
      Polygon dots;
      for (std::size_t step = 0; step < rows.size(); ++step)
        dots.push_back({rows[step], measured[step]});
      const std::optional<double> fit = analysis::fit_percent(measured, envelopes[i].estimate);
      charts_.push_back(
          chart_of({.title = fmt::format("{} simulated on {} rows{}", name_of(i),
                                         scene_.run.dataset.validation ? "held-out" : "training",
                                         fit ? fmt::format(", fit {}%", nearest(*fit, 3)) : ""),
                    .x_label = "row",
                    .y_label = name_of(i),
                    .layers = {{"measured", Mark::dots, text_color, {std::move(dots)}}},
                    .whole_x = true},
                   rows, envelopes[i], subject_.color));
    }
  }

  void add_steps(std::size_t input, const std::string& input_name, const analysis::Poles& poles) {
    double settling = 0;
    for (const std::complex<double> pole : poles)
      settling = std::max(settling, time_constants_shown / std::abs(std::log(std::abs(pole))));
    settling += static_cast<double>(model_.longest_lag() + 2);
    Vector steps(
        static_cast<std::size_t>(std::clamp(settling, steps_shown.lower, steps_shown.upper)));
    std::iota(steps.begin(), steps.end(), 0.0);
    const std::vector<Envelope> envelopes = analysis::step_response(
        model_, models_, input, steps.size(), scene_.context, drawing_effort);
    for (std::size_t i = 0; i < output_count_; ++i) {
      charts_.push_back(
          chart_of({.title = fmt::format("{} after a unit step in {}", name_of(i), input_name),
                    .x_label = "k",
                    .y_label = name_of(i),
                    .whole_x = true},
                   steps, envelopes[i], subject_.color));
    }
  }

  void add_bode(std::size_t input, const std::string& input_name) {
    const Vector frequencies =
        analysis::bode_frequencies(model_, models_.estimate, frequency_count);
    Vector logarithms = frequencies;
    for (double& each : logarithms) each = std::log10(each);
    for (std::size_t i = 0; i < output_count_; ++i) {
      const analysis::BodeBand band = analysis::frequency_response(
          model_, models_, input, i, frequencies, scene_.context, drawing_effort);
      if (std::ranges::max(band.magnitude.estimate) == 0) continue;
      const auto frame = [&](std::string_view what, std::string unit) {
        return Chart{.title = fmt::format("{} from {} to {}", what, input_name, name_of(i)),
                     .x_label = "radians a sample",
                     .y_label = std::move(unit),
                     .logarithmic_x = true};
      };
      charts_.push_back(chart_of(frame("Magnitude", "dB"), logarithms, in_decibels(band.magnitude),
                                 subject_.color, most_decibels_shown));
      charts_.push_back(
          chart_of(frame("Phase", "degrees"), logarithms, band.phase, subject_.color, 180));
    }
  }

  void add_poles(const analysis::Poles& own) {
    if (own.empty()) return;
    constexpr int circle_corners = 360;
    Polygon circle;
    for (int i = 0; i <= circle_corners; ++i) {
      const double angle = 2 * std::numbers::pi * i / circle_corners;
      circle.push_back({std::cos(angle), std::sin(angle)});
    }
    const analysis::Poles sampled = analysis::sample_poles(
        model_, models_, std::min(models_with_poles, 8 * models_with_poles / own.size() + 1),
        scene_.context);
    Chart chart{.title = "Poles",
                .x_label = "real part",
                .y_label = "imaginary part",
                .layers = {{fmt::format("of {} models of the set", sampled.size() / own.size()),
                            Mark::dots,
                            subject_.color,
                            {points_of(sampled)}},
                           {"of the estimate", Mark::crosses, text_color, {points_of(own)}}},
                .size = {380, 360}};
    const Window near = window_around(chart.layers, 0.3);
    chart.layers.insert(chart.layers.begin(), {.paths = {circle}, .dashed = true, .thin = true});
    const Window whole = window_around(chart.layers, 0);
    const double radius = 1.08 * std::max(whole.x.magnitude(), whole.y.magnitude());
    chart.window = {{-radius, radius}, {-radius, radius}};
    charts_.push_back(chart);
    if (std::max(near.x.width(), near.y.width()) > radius / 2) return;
    chart.title = "Poles, close up";
    chart.window = near;
    charts_.push_back(std::move(chart));
  }

  Scene& scene_;
  const Subject& subject_;
  const model::Model& model_;
  analysis::Recursion recursion_;
  analysis::ModelSet models_;
  std::size_t output_count_;
  std::vector<Chart> charts_;
};

}  // namespace

void draw_dynamics(Scene& scene, const ChartSink& sink) {
  const host::Dataset& dataset = scene.run.dataset;
  const auto lead = std::ranges::find(scene.subjects, scene.lead, &Subject::outcome);
  if (!dataset.for_simulation || lead == scene.subjects.end() || lead->is_varying()) return;
  std::optional<analysis::Recursion> recursion = analysis::Recursion::of(dataset.model);
  // Lags within signals, as in a velocity, make no dynamic model of it.
  if (!recursion || (!recursion->has_lagged_outputs() && !dataset.model.signals.empty())) return;
  std::vector<Chart> charts;
  scene.ask(*lead, [&] { charts = DynamicPlotter(scene, *lead, std::move(*recursion)).draw(); });
  for (const Chart& chart : charts) {
    if (!sink(chart)) return;
  }
}

}  // namespace hullfit::report
