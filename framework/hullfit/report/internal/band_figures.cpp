// Plots of the data against each set's predictions.
#include <fmt/core.h>

#include <hullfit/analysis/stopwatch.hpp>
#include <numeric>
#include <set>

#include "figures.hpp"

namespace hullfit::report {
namespace {

constexpr std::size_t most_outputs_shown = 4;
constexpr std::size_t most_flags_shown = 200;
constexpr double band_seconds = 3;

struct Recording {
  const model::Samples& samples;
  const std::optional<analysis::Score>& score;
  std::string_view use;
};

/// What the set's centre leaves of one output, and the most that the assumptions allow.
struct Residual {
  double value = 0;
  double allowed = 0;
};

class BandPlotter {
 public:
  BandPlotter(const Subject& subject, const Recording& recording, const model::Model& model,
              std::size_t output, std::size_t most_points)
      : subject_(subject),
        recording_(recording),
        problem_(*recording.samples.problem),
        reader_(recording.samples),
        output_(output),
        label_(model.equations[output].label),
        most_points_(most_points),
        own_noise_(subject.set().estimated_noise()) {
    // A static curve of one column reads best against that column.
    std::set<std::size_t> columns;
    std::optional<std::size_t> plain;
    for (const auto& [parameter, term] : model.equations[output].terms) {
      expression::for_each_leaf(term.regressor.expression, [&](const model::Node& leaf) {
        if (leaf.operation == model::Operation::column) columns.insert(leaf.index);
      });
      if (term.regressor.expression->operation == model::Operation::column) plain = parameter;
    }
    if (!plain || columns.size() != 1 || model.longest_lag() > 0 || model.equations[output].offset)
      return;
    abscissa_ = plain;
    x_label_ = model.columns[*columns.begin()];
  }

  Chart bands() {
    const analysis::Stopwatch stopwatch;
    std::vector<std::pair<Point2, Interval>> rows;
    const std::size_t count = problem_.sample_count();
    const std::size_t wanted = std::min(count, most_points_);
    // Visiting in steps of a large prime keeps the rows spread out if time runs short.
    for (std::size_t i = 0; i < wanted && (i < 10 || stopwatch.seconds() < band_seconds); ++i) {
      const std::size_t sample = wanted == 1 ? 0 : i * 7919 % wanted * (count - 1) / (wanted - 1);
      rows.emplace_back(measurement(sample), reader_.bands(subject_.set(), sample)[output_]);
    }
    std::sort(rows.begin(), rows.end(),
              [](const auto& a, const auto& b) { return a.first.x < b.first.x; });
    Polygon band;
    Polygon dots;
    for (const auto& [point, range] : rows) {
      band.push_back({point.x, range.lower});
      dots.push_back(point);
    }
    for (auto row = rows.rbegin(); row != rows.rend(); ++row)
      band.push_back({row->first.x, row->second.upper});
    const std::string shown =
        rows.size() < count ? fmt::format(" ({} of {} rows)", rows.size(), count) : "";
    return finish("band", x_label_, label_,
                  {{"prediction band", Mark::region, subject_.color, {band}},
                   {"measured" + shown, Mark::dots, text_color, {dots}}},
                  [&](std::size_t sample) { return measurement(sample); });
  }

  /// Of each stretch of a long record only the extremes are drawn, so no spike is lost.
  std::optional<Chart> residuals() {
    const Vector& center = subject_.outcome->estimate.center;
    if (!std::all_of(center.begin(), center.end(),
                     [](double entry) { return std::isfinite(entry); }))
      return std::nullopt;
    const std::size_t count = problem_.sample_count();
    const std::size_t stretch = count <= most_points_ ? 1 : 2 * count / most_points_ + 1;
    Polygon dots;
    std::vector<Polygon> limits(2);
    for (std::size_t first = 0; first < count; first += stretch) {
      Point2 lowest{0, infinity};
      Point2 highest{0, -infinity};
      double allowed = 0;
      for (std::size_t sample = first; sample < std::min(count, first + stretch); ++sample) {
        const Residual each = residual(sample);
        if (each.value < lowest.y) lowest = {row_of(sample), each.value};
        if (each.value > highest.y) highest = {row_of(sample), each.value};
        allowed = std::max(allowed, each.allowed);
      }
      dots.insert(dots.end(), {lowest, highest});
      limits[0].push_back({row_of(first), allowed});
      limits[1].push_back({row_of(first), -allowed});
    }
    const char* limit_name = subject_.is_varying()    ? "what the set allows"
                             : problem_.noise_bound() ? "bound"
                                                      : "energy bound";
    return finish("residuals", "row", "residual at the centre",
                  {{limit_name, Mark::line, subject_.color, limits},
                   {stretch == 1 ? "residual" : fmt::format("extremes of every {} rows", stretch),
                    Mark::dots,
                    text_color,
                    {dots}}},
                  [&](std::size_t sample) {
                    return Point2{row_of(sample), residual(sample).value};
                  });
  }

 private:
  double row_of(std::size_t sample) const { return static_cast<double>(problem_.data_row(sample)); }

  Point2 measurement(std::size_t sample) const {
    return {abscissa_
                ? problem_.regressors()[*abscissa_][sample * problem_.output_count() + output_]
                : row_of(sample),
            reader_.measured(sample, output_)};
  }

  Residual residual(std::size_t index) {
    const Sample& sample = reader_.at(index);
    const Vector& center = subject_.outcome->estimate.center;
    const std::size_t first = output_ * center.size();
    const VectorView regressors = sample.regressors.subspan(first, center.size());
    const double modelled =
        std::inner_product(center.begin(), center.end(), regressors.begin(), 0.0);
    Residual found{sample.outputs[output_] - modelled,
                   own_noise_.empty() ? sample.noise_bounds[output_] : own_noise_[output_]};
    for (std::size_t j = 0; j < center.size() && !sample.regressor_bounds.empty(); ++j) {
      found.allowed += sample.regressor_bounds[first + j] * std::abs(center[j]);
    }
    if (subject_.is_varying()) found.allowed += subject_.set().support(regressors) - modelled;
    return found;
  }

  Chart finish(std::string_view kind, std::string x_label, std::string y_label,
               std::vector<Layer> layers,
               const std::function<Point2(std::size_t)>& point_of) const {
    if (const auto& score = recording_.score; score && score->outside > 0) {
      const std::vector<std::size_t>& flagged = score->outside_samples;
      Polygon crosses;
      for (std::size_t i = 0; i < flagged.size(); i += (flagged.size() - 1) / most_flags_shown + 1)
        crosses.push_back(point_of(flagged[i]));
      const std::string shown =
          crosses.size() < score->outside ? fmt::format(" ({} shown)", crosses.size()) : "";
      layers.push_back({fmt::format("{} flagged{}", score->outside, shown),
                        Mark::crosses,
                        alarm_color,
                        {crosses}});
    }
    const Window window = window_around(layers);
    const bool by_row = x_label == "row";
    return {.title =
                fmt::format("{}: {} of {}, {} rows", subject_.name(), kind, label_, recording_.use),
            .x_label = std::move(x_label),
            .y_label = std::move(y_label),
            .window = window,
            .layers = std::move(layers),
            .whole_x = by_row,
            .size = {580, 240}};
  }

  const Subject& subject_;
  const Recording& recording_;
  const Problem& problem_;
  analysis::SampleReader reader_;
  std::size_t output_;
  std::string label_;
  std::size_t most_points_;
  Vector own_noise_;
  std::optional<std::size_t> abscissa_;
  std::string x_label_ = "row";
};

}  // namespace

void draw_bands(Scene& scene, const ChartSink& sink) {
  const host::Dataset& dataset = scene.run.dataset;
  const std::size_t outputs = std::min(dataset.model.equations.size(), most_outputs_shown);
  if (outputs < dataset.model.equations.size())
    scene.remarks.push_back(fmt::format("Only the first {} outputs are drawn.", outputs));
  const std::size_t most_points =
      std::clamp<std::size_t>(4'000 / (outputs * scene.subjects.size()), 100, 400);
  for (const Subject& subject : scene.subjects) {
    scene.context.progress("drawing the bands",
                           static_cast<double>(&subject - scene.subjects.data()) /
                               static_cast<double>(scene.subjects.size()));
    std::vector<Recording> all{{dataset.training, subject.outcome->training, "training"}};
    if (dataset.validation)
      all.push_back({*dataset.validation, subject.outcome->validation, "held-out"});
    std::vector<Chart> charts;
    scene.ask(subject, [&] {
      for (const Recording& recording : all) {
        for (std::size_t output = 0; output < outputs; ++output) {
          BandPlotter plotter(subject, recording, dataset.model, output, most_points);
          charts.push_back(plotter.bands());
          if (auto residuals = plotter.residuals()) charts.push_back(std::move(*residuals));
        }
      }
    });
    if (!std::all_of(charts.begin(), charts.end(), sink)) return;
  }
}

}  // namespace hullfit::report
