// Plots of the data against each set's predictions.
#include <fmt/core.h>

#include <hullfit/analysis/stopwatch.hpp>
#include <hullfit/model/linearity.hpp>
#include <hullfit/search/output_error.hpp>
#include <set>

#include "figures.hpp"
#include "nonlinear_values.hpp"

namespace hullfit::report {
namespace {

constexpr std::size_t most_outputs_shown = 4;
constexpr std::size_t most_flags_shown = 200;
constexpr std::size_t close_up_rows = 80;
/// For the bands of one recording, which are drawn at fewer rows if they are slow.
constexpr double band_seconds = 0.4;
constexpr std::size_t fewest_band_rows = 8;
/// Residuals beyond this many times the band's reach would flatten it, and go to the frame's edge.
constexpr double most_residual_reach = 4;

/// Samples, and what an outcome says of them.
struct Recording {
  const model::Samples& samples;
  std::string_view use;
  /// Leads each title.
  std::string name;
  std::string_view color;
  /// Null for a refuted model.
  const Set* set = nullptr;
  /// Where residuals are taken; empty if nowhere.
  Reference reference;
  std::vector<std::size_t> marked;
  std::string marked_name;
};

/// One output of one sample.
struct Reading {
  std::size_t sample = 0;
  double x = 0;
  double measured = 0;
  /// What the reference leaves of it, and the most that the stated bounds allow.
  double residual = 0;
  double allowed = 0;
  Interval band;

  double modelled() const { return measured - residual; }
};

template <typename Function>
Polygon path_of(const std::vector<Reading>& readings, const Function& height) {
  Polygon path;
  for (const Reading& each : readings) path.push_back({each.x, std::invoke(height, each)});
  return path;
}

Polygon band_of(const std::vector<Reading>& readings, bool is_levelled) {
  const auto level = [&](const Reading& each) { return is_levelled ? each.modelled() : 0; };
  Polygon band = path_of(readings, [&](const Reading& r) { return r.band.lower - level(r); });
  const Polygon top = path_of(readings, [&](const Reading& r) { return r.band.upper - level(r); });
  band.insert(band.end(), top.rbegin(), top.rend());
  return band;
}

/// The plain column of which an output is a static curve.
struct Abscissa {
  std::size_t column = 0;
  /// The parameter whose regressor it is, or a nonlinear model's input.
  std::size_t place = 0;
};

std::optional<Abscissa> abscissa_of(const model::Model& model, const model::Equation& equation) {
  if (is_nonlinear(model)) {
    const model::Expression input = sole_input(model);
    return input ? std::optional(Abscissa{input->index}) : std::nullopt;
  }
  std::set<std::size_t> columns;
  std::optional<Abscissa> plain;
  bool reads_row = false;
  for (const auto& [parameter, term] : equation.terms) {
    const model::Node* regressor = term.regressor.expression.get();
    for_each_leaf(term.regressor.expression, [&](const model::Node& leaf) {
      if (leaf.operation == model::Operation::column) columns.insert(leaf.index);
      reads_row = reads_row || leaf.operation == model::Operation::row;
    });
    if (regressor->operation == model::Operation::power) {
      const model::Node& exponent = *regressor->operands[1];
      if (exponent.operation == model::Operation::number && exponent.number == 1)
        regressor = regressor->operands[0].get();
    }
    if (regressor->operation == model::Operation::column) plain = {regressor->index, parameter};
  }
  const bool is_static =
      !reads_row && model.longest_lag() + model.longest_lead() == 0 && !equation.offset;
  return columns.size() == 1 && is_static ? plain : std::nullopt;
}

class BandPlotter {
 public:
  BandPlotter(const Recording& recording, const model::Model& model, std::size_t output,
              std::size_t most_points, double seconds)
      : recording_(recording),
        problem_(*recording.samples.problem),
        reader_(recording.samples),
        output_(output),
        label_(model.equations[output].label),
        most_points_(most_points),
        seconds_(seconds),
        abscissa_(abscissa_of(model, model.equations[output])) {
    if (abscissa_) x_label_ = model.columns[abscissa_->column];
  }

  void draw(std::vector<Chart>& charts) {
    const std::size_t count = problem_.sample_count();
    const std::vector<Reading> spread = with_bands(0, count);
    if (abscissa_ || count <= most_points_) {
      charts.push_back(data(0, count, spread));
    } else {
      // Rows far apart would join into a band that holds none of those between them.
      const std::size_t focus = recording_.marked.empty() ? count / 2 : recording_.marked.front();
      const std::size_t first =
          std::min(focus - std::min(focus, close_up_rows / 2), count - close_up_rows);
      charts.push_back(data(first, close_up_rows, with_bands(first, close_up_rows)));
    }
    if (!recording_.reference.point.empty()) charts.push_back(residuals(spread));
  }

 private:
  Reading read(std::size_t index) {
    const Sample& sample = reader_.at(index);
    const VectorView point = recording_.reference.point;
    const std::size_t first = output_ * problem_.parameter_count();
    Reading reading{index, static_cast<double>(problem_.data_row(index)),
                    reader_.measured(index, output_), sample.outputs[output_],
                    sample.noise_bounds[output_]};
    if (const auto& model = problem_.nonlinear()) {
      if (abscissa_) reading.x = model->inputs[abscissa_->place].values[index];
      if (point.empty()) return reading;
      const Interval value = value_at(problem_, index * problem_.output_count() + output_, point);
      // A row at which the reference has no value is drawn as it was measured.
      reading.residual -= value.is_bounded() ? value.midpoint() : 0;
      reading.allowed += value.width() / 2;
      return reading;
    }
    if (problem_.output_error()) {
      if (point.empty()) return reading;
      if (output_errors_.empty()) output_errors_ = search::output_errors(problem_, point);
      reading.residual = output_errors_[index];
      return reading;
    }
    if (abscissa_) reading.x = sample.regressors[first + abscissa_->place];
    for (std::size_t j = 0; j < point.size(); ++j) {
      reading.residual -= sample.regressors[first + j] * point[j];
      if (!sample.regressor_bounds.empty())
        reading.allowed += sample.regressor_bounds[first + j] * std::abs(point[j]);
    }
    return reading;
  }

  /// Evenly spaced among these samples, both ends included, from left to right. Without a set, the
  /// band is the stated bound about the reference.
  std::vector<Reading> with_bands(std::size_t first, std::size_t count) {
    const analysis::Stopwatch stopwatch;
    const std::size_t wanted = std::min(count, most_points_);
    std::vector<Reading> readings;
    const auto add = [&](std::size_t place) {
      Reading& each = readings.emplace_back(
          read(first + (wanted == 1 ? 0 : place * (count - 1) / (wanted - 1))));
      each.band = recording_.set != nullptr
                      ? reader_.bands(*recording_.set, each.sample)[output_]
                      : Interval{each.modelled() - each.allowed, each.modelled() + each.allowed};
    };
    add(0);
    if (wanted > 1) add(wanted - 1);
    // Each round fills the gaps that the last one left, and takes as long as all before it.
    for (std::size_t gap = std::bit_ceil(wanted) / 2; gap > 0; gap /= 2) {
      if (readings.size() >= fewest_band_rows && stopwatch.seconds() > seconds_ / 2) break;
      for (std::size_t place = gap; place + 1 < wanted; place += 2 * gap) add(place);
    }
    std::erase_if(readings, [](const Reading& each) { return each.band.is_empty(); });
    std::ranges::sort(readings, {}, &Reading::x);
    return readings;
  }

  Layer band_layer(const std::vector<Reading>& readings, std::size_t count,
                   bool is_levelled) const {
    const std::string name = recording_.set != nullptr ? "band" : "stated bound";
    return {readings.size() < count ? fmt::format("{} at {} rows", name, readings.size()) : name,
            Mark::region,
            recording_.color,
            {band_of(readings, is_levelled)}};
  }

  Chart data(std::size_t first, std::size_t count, const std::vector<Reading>& banded) {
    std::vector<Reading> dots;
    for (std::size_t i = 0; i < count; i += (count - 1) / most_points_ + 1)
      dots.push_back(read(first + i));
    std::vector<Layer> layers{
        {dots.size() < count ? fmt::format("measured ({} rows shown)", dots.size()) : "measured",
         Mark::dots,
         text_color,
         {path_of(dots, &Reading::measured)}}};
    // Over the dots, which would hide a narrow one.
    if (recording_.set != nullptr || !recording_.reference.point.empty())
      layers.emplace_back(band_layer(banded, count, false)).thin = true;
    add_marks(layers, first, count, &Reading::measured);
    const std::size_t total = problem_.sample_count();
    return finish(count < total
                      ? fmt::format("{}, {} of {} {} rows", label_, count, total, recording_.use)
                      : fmt::format("{}, {} rows", label_, recording_.use),
                  label_, std::move(layers));
  }

  /// With the model taken out, a band shows however narrow it is. Of each stretch of a long record
  /// only the extremes are drawn, so no spike is lost.
  Chart residuals(const std::vector<Reading>& banded) {
    const std::size_t count = problem_.sample_count();
    const std::size_t stretch = count <= most_points_ ? 1 : 2 * count / most_points_ + 1;
    std::vector<Reading> dots;
    for (std::size_t first = 0; first < count; first += stretch) {
      Reading lowest = read(first);
      Reading highest = lowest;
      for (std::size_t sample = first + 1; sample < std::min(count, first + stretch); ++sample) {
        const Reading each = read(sample);
        if (each.residual < lowest.residual) lowest = each;
        if (each.residual > highest.residual) highest = each;
      }
      dots.push_back(lowest);
      if (highest.sample != lowest.sample) dots.push_back(highest);
    }
    std::vector<Layer> layers{band_layer(banded, count, true)};
    const double reach = most_residual_reach * window_around(layers).y.magnitude();
    const bool is_finite = std::ranges::all_of(
        banded, [](const Reading& each) { return each.band.is_bounded() && each.allowed > 0; });
    const double edge = is_finite && recording_.set != nullptr ? reach : infinity;
    const auto height = [&](const Reading& each) { return std::clamp(each.residual, -edge, edge); };
    layers.push_back({stretch == 1 ? "measured" : fmt::format("extremes of every {} rows", stretch),
                      Mark::dots,
                      text_color,
                      {path_of(dots, height)}});
    add_marks(layers, 0, count, height);
    Chart chart = finish(
        fmt::format("{} minus {}, {} rows", label_, recording_.reference.name, recording_.use),
        "residual", std::move(layers));
    if (std::ranges::any_of(dots,
                            [&](const Reading& each) { return std::abs(each.residual) > edge; })) {
      chart.y_label += ", or beyond the edge";
      chart.window.y = intersect(chart.window.y, padded({-edge, edge}, 0.01));
    }
    return chart;
  }

  template <typename Function>
  void add_marks(std::vector<Layer>& layers, std::size_t first, std::size_t count,
                 const Function& height) {
    std::vector<std::size_t> marked = recording_.marked;
    std::erase_if(marked, [&](std::size_t each) { return each < first || each >= first + count; });
    if (marked.empty()) return;
    std::vector<Reading> shown;
    for (std::size_t i = 0; i < marked.size(); i += (marked.size() - 1) / most_flags_shown + 1)
      shown.push_back(read(marked[i]));
    layers.push_back({shown.size() < recording_.marked.size()
                          ? fmt::format("{} ({} shown)", recording_.marked_name, shown.size())
                          : recording_.marked_name,
                      Mark::crosses,
                      alarm_color,
                      {path_of(shown, height)}});
  }

  Chart finish(const std::string& title, std::string y_label, std::vector<Layer> layers) const {
    const Window window = window_around(layers);
    return {.title = recording_.name + ": " + title,
            .x_label = x_label_,
            .y_label = std::move(y_label),
            .window = window,
            .layers = std::move(layers),
            .whole_x = !abscissa_,
            .size = {580, 260}};
  }

  const Recording& recording_;
  const Problem& problem_;
  analysis::SampleReader reader_;
  std::size_t output_;
  std::string label_;
  std::size_t most_points_;
  double seconds_;
  /// A static curve of one column reads best against that column.
  std::optional<Abscissa> abscissa_;
  std::string x_label_ = "row";
  /// Of an output-error model at the reference, by sample.
  Vector output_errors_;
};

std::size_t outputs_shown(const Scene& scene) {
  return std::min(scene.run.dataset.model.equations.size(), most_outputs_shown);
}

/// `company` is how many outcomes share the section's room and time.
void draw_recording(const Scene& scene, const Recording& recording, std::size_t company,
                    std::vector<Chart>& charts) {
  const std::size_t shares = outputs_shown(scene) * company;
  for (std::size_t output = 0; output < outputs_shown(scene); ++output) {
    BandPlotter(recording, scene.run.dataset.model, output,
                std::clamp<std::size_t>(2'000 / shares, 100, 400),
                band_seconds / static_cast<double>(shares))
        .draw(charts);
  }
}

bool draw_subject(Scene& scene, const Subject& subject, std::size_t company,
                  const ChartSink& sink) {
  const host::Dataset& dataset = scene.run.dataset;
  const host::Outcome& outcome = *subject.outcome;
  std::vector<Chart> charts;
  const auto draw = [&](const model::Samples& samples, std::string_view use,
                        const std::optional<analysis::Score>& score) {
    Recording recording{samples,        use,
                        subject.name(), subject.color,
                        &subject.set(), reference_of(outcome, dataset)};
    if (score) {
      recording.marked = score->outside_samples;
      recording.marked_name = fmt::format("{} flagged", score->outside);
    }
    draw_recording(scene, recording, company, charts);
  };
  scene.ask(subject, [&] {
    draw(dataset.training, "training", outcome.training);
    if (dataset.validation) draw(*dataset.validation, "held-out", outcome.validation);
  });
  return std::all_of(charts.begin(), charts.end(), sink);
}

}  // namespace

Reference reference_of(const host::Outcome& outcome, const host::Dataset& dataset) {
  const VectorView least_squares =
      dataset.least_squares ? dataset.least_squares->estimate : VectorView();
  for (const Reference each :
       {Reference{outcome.point, "the estimate"},
        Reference{outcome.has_set() ? outcome.estimate.center : VectorView(), "the centre"},
        Reference{least_squares, "least squares"}}) {
    const auto is_finite = [](double entry) { return std::isfinite(entry); };
    if (!each.point.empty() && std::ranges::all_of(each.point, is_finite)) return each;
  }
  return {};
}

void draw_leading_band(Scene& scene, const ChartSink& sink) {
  if (scene.lead == nullptr) return;
  const host::Dataset& dataset = scene.run.dataset;
  if (outputs_shown(scene) < dataset.model.equations.size())
    scene.remarks.push_back(
        fmt::format("Only the first {} outputs are drawn.", outputs_shown(scene)));
  scene.context.progress("drawing the band", 0);
  if (scene.lead->has_set()) {
    draw_subject(scene, *std::ranges::find(scene.subjects, scene.lead, &Subject::outcome), 1, sink);
    return;
  }
  scene.remarks.emplace_back(
      "An empty set has no band, so the stated bound is drawn about least squares. Crosses mark "
      "rows that cannot hold together.");
  std::vector<Chart> charts;
  draw_recording(
      scene,
      {dataset.training, "training", scene.lead->step.name, series_color(0), nullptr,
       reference_of(*scene.lead, dataset), scene.lead->estimate.conflict->samples, "in conflict"},
      1, charts);
  for (const Chart& chart : charts) {
    if (!sink(chart)) return;
  }
}

void draw_other_bands(Scene& scene, const ChartSink& sink) {
  for (const Subject& subject : scene.subjects) {
    scene.context.progress("drawing the bands",
                           static_cast<double>(&subject - scene.subjects.data()) /
                               static_cast<double>(scene.subjects.size()));
    if (subject.outcome != scene.lead && !draw_subject(scene, subject, scene.subjects.size(), sink))
      return;
  }
}

}  // namespace hullfit::report
