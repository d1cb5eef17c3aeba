#include "simulation.hpp"

#include <fmt/format.h>

#include <hullfit/solve/arithmetic.hpp>
#include <random>

namespace hullfit::contract {
namespace {

constexpr double usual_bound = 0.25;
constexpr double usual_regressor_bound = 0.0625;
constexpr double input_accuracy = 0.03125;
constexpr double outlier_size = 8;
/// Little more than two bounds, so that each of the two rows fits alone.
constexpr double contradiction_size = 2;
constexpr double wild_reading = 64;
/// How far a varying parameter strays.
constexpr double variation = 0.5;
/// The truth lies this far inside a prior or a constraint that is to cut the feasible set.
constexpr double close_by = 1.0 / 64;
constexpr double wide_prior = 4;

struct Curve {
  /// With {0} for the input.
  std::string text;
  double (*value)(double p1, double p2, double x);
};

/// Among them are two separate solutions, a kink, and a model that has no value in part of the
/// prior.
const std::vector<Curve>& curves() {
  static const std::vector<Curve> all{
      {"p1*exp(-p2*{0})", [](double a, double b, double x) { return a * std::exp(-b * x); }},
      {"p1^2*{0} + p2", [](double a, double b, double x) { return a * a * x + b; }},
      {"p1*sin(p2*{0})", [](double a, double b, double x) { return a * std::sin(b * x); }},
      {"p1*{0}/(p2^2 + {0})", [](double a, double b, double x) { return a * x / (b * b + x); }},
      {"p1*abs({0} - p2)", [](double a, double b, double x) { return a * std::abs(x - b); }},
      {"p1*sqrt(p2 + {0})", [](double a, double b, double x) { return a * std::sqrt(b + x); }}};
  return all;
}

/// The coefficients f of stable and unstable plants.
const Matrix& plants() {
  static const Matrix all{{-0.75}, {-1.5, 0.75}, {-1}, {1.5}, {-2.5, 1}};
  return all;
}

class Simulator {
 public:
  explicit Simulator(const Recipe& recipe)
      : recipe_(recipe), layout_(recipe.layout), unit_(layout_.unit), random_(recipe.variant) {}

  Simulation run() {
    if (states(Assumption::output_error)) {
      add_plant();
    } else {
      choose_truth();
      for (std::size_t i = 0; i < (states(Assumption::several_outputs) ? 2 : 1); ++i)
        add_equation(i);
      model_ = Value::Map{{"parameters", names_}, {"equations", equations_}};
    }
    if (states(Assumption::energy_bound))
      noise_.set("energy", std::ceil(64 * std::sqrt(energy_) / unit_) / 64 * unit_);
    if (states(Assumption::outliers)) noise_.set("outliers", outlier_count());
    Value pipeline = Value::Map{{"data", Value().set("values", columns_)}, {"model", model_}};
    if (!noise_.is_null()) pipeline.set("noise", noise_);
    if (states(Assumption::prior)) pipeline.set("prior", prior(recipe_.variant % 3 == 2));
    if (states(Assumption::constraints)) pipeline.set("constraints", constraints());
    return {pipeline, truth_, prior(true)};
  }

 private:
  bool states(Assumption assumption) const {
    return std::ranges::count(recipe_.stated, assumption) > 0;
  }

  /// Whether bounds differ from row to row.
  bool is_uneven() const { return recipe_.variant % 2 == 0; }
  std::size_t outlier_count() const { return layout_.samples > 5 && is_uneven() ? 2 : 1; }

  /// One of 2·steps + 1 even steps from −reach to reach; for a hard problem, any number between.
  double draw(double reach, unsigned steps) {
    if (layout_.is_hard()) return reach * (static_cast<double>(random_()) * 0x1p-63 - 1);
    return reach * (static_cast<double>(random_() % (2 * steps + 1)) - steps) / steps;
  }

  double draw_sign() { return random_() % 2 == 0 ? 1 : -1; }

  /// From a quarter of `usual` to twice it. The first is the least, so that a method which takes it
  /// for all loses feasible points.
  Vector draw_bounds(double usual, std::size_t count) {
    Vector bounds(count, usual);
    for (std::size_t k = 0; k < count && is_uneven(); ++k)
      bounds[k] = std::ldexp(usual, k == 0 ? -2 : static_cast<int>(random_() % 4) - 2);
    return bounds;
  }

  /// A number, or the name of a new column.
  Value as_bound(const std::string& name, const Vector& bounds) {
    if (!is_uneven()) return bounds.front();
    columns_.set(name, bounds);
    return name;
  }

  double draw_error(double bound, std::size_t sample) {
    if (recipe_.stated == std::vector{Assumption::regressor_bounds}) return 0;
    const bool touches = layout_.trait == Trait::touching && sample % 3 != 2;
    const double error = touches ? draw_sign() * bound : draw(0.75 * bound, 6);
    energy_ += std::pow(std::abs(error) + (layout_.trait == Trait::touching ? 0 : bound / 8), 2);
    return error;
  }

  void choose_truth() {
    if (states(Assumption::nonlinear)) layout_.parameters = 2;
    for (std::size_t j = 0; j < layout_.parameters; ++j) {
      names_.push_back(fmt::format("p{}", j + 1));
      const bool is_odd = layout_.trait == Trait::odd_units && j < 2;
      const bool is_far =
          layout_.trait == Trait::all_far || (layout_.trait == Trait::one_far && j == 0);
      units_.push_back(unit_ * (is_odd ? std::pow(layout_.severity, j == 0 ? 1 : -1) : 1));
      truth_.push_back(draw(4, 8) * units_[j] * (is_far ? layout_.severity : 1));
    }
    if (states(Assumption::nonlinear)) truth_ = {2 + draw(0.5, 2), 1 + draw(0.25, 2)};
  }

  /// What the truth gives at each sample, and the text of that.
  struct RightSide {
    Vector values;
    std::string text;
  };

  RightSide linear_side(const std::string& suffix) {
    const std::size_t n = layout_.parameters;
    RightSide side{Vector(layout_.samples)};
    Vector first;
    for (std::size_t j = 0; j < n; ++j) {
      Vector x(layout_.samples);
      for (std::size_t k = 0; k < x.size(); ++k) {
        x[k] = (draw(2, 8) + (k == j ? 5 : 0)) * unit_ / units_[j];
        if (layout_.trait == Trait::collinear && j > 0) x[k] = first[k] + x[k] / layout_.severity;
      }
      if (layout_.trait == Trait::dependent && j + 1 == n) x = j > 0 ? first : Vector(x.size());
      if (layout_.trait == Trait::empty) x.back() = x.front();
      if (j == 0) first = x;
      const std::string name = fmt::format("x{}{}", j + 1, suffix);
      columns_.set(name, x);
      side.text += fmt::format("{}{}*{}", j == 0 ? "" : " + ", names_[j], name);
      if (states(Assumption::regressor_bounds)) {
        if (slips_.size() == j) add_regressor_bound(j);
        for (std::size_t k = 0; k < x.size(); ++k) x[k] += draw(slips_[j][k], 1);
      }
      for (std::size_t k = 0; k < x.size(); ++k) side.values[k] += x[k] * (truth_[j] + stray(j, k));
    }
    return side;
  }

  void add_regressor_bound(std::size_t j) {
    const double usual = usual_regressor_bound * (j == 0 ? 0.5 : 1) * unit_ / units_[j];
    const bool is_far = layout_.trait == Trait::one_far || layout_.trait == Trait::all_far;
    slips_.push_back(draw_bounds(is_far ? usual / layout_.severity : usual, layout_.samples));
    regressor_bounds_.set(names_[j], as_bound(fmt::format("d{}", j + 1), slips_.back()));
    noise_.set("regressors", regressor_bounds_);
  }

  /// The same for each output.
  double stray(std::size_t j, std::size_t sample) {
    if (recipe_.meaning == Meaning::constant) return 0;
    const std::size_t index = j * layout_.samples + sample;
    if (strays_.size() == index) strays_.push_back(draw(variation, 4));
    return strays_[index];
  }

  RightSide nonlinear_side(std::size_t output, const std::string& suffix) {
    const Curve& curve = curves()[(recipe_.variant / 2 + output) % curves().size()];
    const bool is_inexact = recipe_.variant % 5 == 3;
    RightSide side{.text = fmt::format(fmt::runtime(curve.text), "x" + suffix)};
    Vector x;
    for (std::size_t k = 0; k < layout_.samples; ++k) {
      const bool repeats = layout_.trait == Trait::empty && k + 1 == layout_.samples;
      x.push_back(repeats ? x.front() : 0.25 + static_cast<double>(k) / 2);
      const double real = x.back() + (is_inexact ? draw_sign() * input_accuracy : 0);
      side.values.push_back(std::round(256 * curve.value(truth_[0], truth_[1], real)) / 256);
    }
    columns_.set("x" + suffix, x);
    if (is_inexact) noise_.set("columns", accuracies_.set("x" + suffix, input_accuracy));
    return side;
  }

  void add_equation(std::size_t output) {
    const std::string suffix =
        states(Assumption::several_outputs) ? fmt::format("_{}", output + 1) : "";
    auto [y, text] =
        states(Assumption::nonlinear) ? nonlinear_side(output, suffix) : linear_side(suffix);
    const Vector bounds = draw_bounds(usual_bound * unit_ * (output == 0 ? 1 : 2), y.size());
    for (std::size_t k = 0; k < y.size(); ++k) y[k] += draw_error(bounds[k], k);
    // Each outlier spoils all outputs of its sample, and counts once.
    for (std::size_t i = 0; states(Assumption::outliers) && i < outlier_count(); ++i)
      y[(recipe_.variant + 3 * i) % y.size()] += draw_sign() * outlier_size * unit_;
    if (layout_.trait == Trait::empty) y.back() = y.front() + contradiction_size;
    columns_.set("y" + suffix, y);
    equations_.push_back(fmt::format("y{} = {}", suffix, text));
    if (!states(Assumption::noise_bound)) return;
    const Value bound = as_bound("e" + suffix, bounds);
    noise_.set("bound", suffix.empty() ? bound : output_bounds_.set("y" + suffix, bound));
  }

  /// The noise-free output is drawn, and the input made to give it. So every number is exact, and
  /// an unstable plant stays bounded.
  void add_plant() {
    truth_ = plants()[recipe_.variant % plants().size()];
    const std::size_t order = truth_.size();
    const Vector bounds = draw_bounds(usual_bound, order + layout_.samples);
    Vector clean;
    Vector inputs;
    Vector readings;
    for (std::size_t k = 0; k < bounds.size(); ++k) {
      clean.push_back(draw(8, 32));
      readings.push_back(clean[k] + draw_error(bounds[k], k));
      inputs.push_back(clean[k]);
      for (std::size_t lag = 1; lag <= std::min(order, k); ++lag)
        inputs[k] += truth_[lag - 1] * clean[k - lag];
    }
    if (layout_.trait == Trait::empty) readings[readings.size() / 2] += wild_reading;
    for (std::size_t lag = 1; lag <= order; ++lag) names_.push_back(fmt::format("f{}", lag));
    names_.emplace_back("b1");
    truth_.push_back(1);
    units_.assign(truth_.size(), 1);
    columns_.set("u", inputs).set("y", readings);
    noise_.set("bound", as_bound("e", bounds));
    model_.set("oe",
               Value::Map{{"output", "y"}, {"input", "u"}, {"nf", order}, {"nb", 1}, {"nk", 0}});
  }

  /// If a prior is stated, it cuts the feasible set in one parameter.
  Value prior(bool is_finite) const {
    Value sides;
    for (std::size_t j = 0; j < truth_.size(); ++j) {
      const double wide = wide_prior * units_[j];
      Interval side{truth_[j] - wide, truth_[j] + wide};
      if (recipe_.meaning == Meaning::varying) side = {-64, 64};
      const bool cuts = states(Assumption::prior) && j == recipe_.variant / 3 % truth_.size();
      if (cuts && recipe_.meaning == Meaning::constant) {
        const double near = close_by * units_[j];
        side = recipe_.variant % 4 < 2 ? Interval{truth_[j] - near, side.upper}
                                       : Interval{side.lower, truth_[j] + near};
      }
      if (cuts || is_finite) sides.set(names_[j], Vector{side.lower, side.upper});
    }
    return sides;
  }

  std::vector<std::string> constraints() const {
    const std::string& p = names_.front();
    const std::string& q = names_.back();
    const double a = truth_.front();
    const double b = truth_.back();
    const bool is_linear = !states(Assumption::nonlinear) && !states(Assumption::output_error) &&
                           !states(Assumption::energy_bound);
    if (recipe_.variant % 4 == 1 && is_linear)
      return {fmt::format("{} + 2*{} = {}", p, q, a + 2 * b)};
    if (recipe_.variant % 4 == 3)
      return {fmt::format("{}^2 + {}^2 <= {}", p, q, a * a + b * b + close_by)};
    return {fmt::format("{} + 2*{} <= {}", p, q, a + 2 * b + close_by),
            fmt::format("3*{} - {} >= {}", p, q, 3 * a - b - close_by)};
  }

  const Recipe& recipe_;
  Layout layout_;
  double unit_;
  std::mt19937_64 random_;
  std::vector<std::string> names_;
  Vector truth_;
  /// Of each parameter.
  Vector units_;
  Matrix slips_;
  Vector strays_;
  double energy_ = 0;
  std::vector<std::string> equations_;
  Value columns_;
  Value model_;
  Value noise_;
  Value output_bounds_;
  Value regressor_bounds_;
  Value accuracies_;
};

}  // namespace

Simulation simulate(const Recipe& recipe) { return Simulator(recipe).run(); }

}  // namespace hullfit::contract
