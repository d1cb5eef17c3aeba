#include "row_relaxation.hpp"

#include <array>

#include "quick_interval.hpp"
#include "vanishing_rate.hpp"

namespace hullfit::search {
namespace {

using expression::negate;

constexpr std::size_t cuts_at_once = 4;
/// A violation below this share of a row's unit is not worth a cut.
constexpr double least_violation = 1e-9;
/// Stands for a gap that is infinite, so that gaps can be added and compared.
constexpr double widest_gap = 1e30;
constexpr std::size_t most_suspects = 8;
constexpr std::size_t work_per_lifted_row = 1000;
/// If fixing every parameter would close less than this share of a gap, splitting is no use.
constexpr double least_reducible_share = 1e-3;

bool reads_parameter(const Function& function, std::size_t parameter) {
  return std::ranges::any_of(function.steps, [&](const Function::Step& step) {
    return step.operation == Operation::parameter && step.first == parameter;
  });
}

}  // namespace

/// constant + linear·θ + slopes·ξ, gathered term by term, with the size that bounds its rounding.
class RowRelaxation::Plane {
 public:
  Plane(std::size_t coordinates, std::size_t symbols) : normal_(coordinates), slopes_(symbols) {}

  void add_constant(double value) {
    constant_ += value;
    size_ += std::abs(value);
    ++terms_;
  }
  /// Once for each parameter, so that the coefficient is exact.
  void set_linear(std::size_t parameter, double coefficient) { normal_[parameter] = coefficient; }
  void add_slopes(double factor, const double* slopes) {
    for (std::size_t j = 0; j < slopes_.size(); ++j) {
      slopes_[j] += factor * slopes[j];
      size_ += std::abs(factor * slopes[j]);
    }
  }

  /// The plane ≤ 0, in terms of θ alone. Nothing if its numbers overflow.
  std::optional<Cut> as_cut(const std::vector<std::size_t>& nonlinear, const Box& box) && {
    for (std::size_t j = 0; j < slopes_.size(); ++j) {
      if (j >= nonlinear.size()) {
        add_constant(-std::abs(slopes_[j]));
      } else if (slopes_[j] != 0) {
        const Interval side = box[nonlinear[j]];
        const double slope = slopes_[j] / quick::radius_about(side, side.midpoint());
        normal_[nonlinear[j]] = slope;
        add_constant(-slope * side.midpoint());
        // What underflows in the slope counts for as much as the side is wide.
        size_ += expression::least_exact_product * side.width();
      }
    }
    const auto is_usual = [](double entry) { return std::abs(entry) < quick::most_usual; };
    if (!is_usual(size_) || !std::ranges::all_of(normal_, is_usual)) return std::nullopt;
    const double rounding = static_cast<double>(2 * terms_ + 8) * unit_roundoff * size_;
    return Cut{std::move(normal_), -constant_ + rounding + expression::least_exact_product};
  }

 private:
  Vector normal_;
  Vector slopes_;
  double constant_ = 0;
  double size_ = 0;
  std::size_t terms_ = 0;
};

RowRelaxation::RowRelaxation(const FunctionRows& rows, const std::vector<bool>& linear)
    : rows_(rows), inputs_(rows.inputs.size()) {
  std::vector<std::size_t> parameter_symbols(linear.size(), AffineArithmetic::no_symbol);
  for (std::size_t j = 0; j < linear.size(); ++j) {
    const auto reads = [&](const Function& each) { return reads_parameter(each, j); };
    if (linear[j] || std::ranges::none_of(rows.functions, reads)) continue;
    parameter_symbols[j] = symbol_count_++;
    nonlinear_.push_back(j);
  }
  std::vector<std::size_t> input_symbols(rows.inputs.size(), AffineArithmetic::no_symbol);
  for (const std::size_t input : rows.uncertain_inputs) input_symbols[input] = symbol_count_++;
  // The arithmetic keeps forms only if it has a symbol.
  symbol_count_ = std::max<std::size_t>(symbol_count_, 1);
  symbols_.resize(symbol_count_);
  outputs_.reserve(rows.functions.size());
  for (const Function& function : rows.functions) {
    SplitForm form = split(function, linear);
    std::vector<std::size_t> parts;
    parts.reserve(form.terms.size() + 2);
    for (const SplitForm::Term& term : form.terms) parts.push_back(term.coefficient);
    if (form.offset) parts.push_back(*form.offset);
    if (form.denominator) parts.push_back(*form.denominator);
    AffineArithmetic arithmetic(form.steps, parameter_symbols, input_symbols, symbol_count_);
    outputs_.push_back({std::move(form), std::move(arithmetic), std::move(parts)});
  }
}

void RowRelaxation::set_parameters(const Box& box) {
  box_ = box;
  for (Output& output : outputs_) {
    output.arithmetic.set_parameters(box);
    work_ += output.form.steps.size();
  }
}

SampleList RowRelaxation::relax(const Box& box, const std::vector<std::size_t>& samples) {
  set_parameters(box);
  live_.clear();
  parts_.clear();
  slopes_.clear();
  SampleList missed;
  for (const std::size_t sample : samples) {
    bool may_hold = true;
    for (std::size_t i = 0; i < rows_.output_count() && may_hold; ++i)
      may_hold = relax_row(sample * rows_.output_count() + i);
    if (may_hold) continue;
    if (missed.size() == rows_.outliers) return {no_sample};
    missed.push_back(sample);
  }
  if (conflicts_at_a_vanishing_rate(samples)) return {no_sample};
  std::ranges::sort(missed);
  return missed;
}

bool RowRelaxation::conflicts_at_a_vanishing_rate(const std::vector<std::size_t>& samples) {
  if (is_bounded(box_) || rows_.is_constraint()) return false;
  std::vector<const SplitForm*> forms;
  bool is_open = false;
  for (const Output& output : outputs_) {
    forms.push_back(&output.form);
    for (const SplitForm::Term& term : output.form.terms)
      is_open = is_open || !box_[term.parameter].is_bounded();
  }
  return is_open && std::ranges::any_of(nonlinear_, [&](std::size_t rate) {
           if (box_[rate].lower != 0 && box_[rate].upper != 0) return false;
           work_ += work_per_lifted_row * samples.size() * forms.size();
           return conflicts_near_zero(rows_, forms, samples, box_, rate);
         });
}

bool RowRelaxation::relax_row(std::size_t row) {
  const std::size_t sample = row / rows_.output_count();
  Output& output = outputs_[row % rows_.output_count()];
  for (std::size_t i = 0; i < inputs_.size(); ++i) inputs_[i] = rows_.input_range(i, sample, true);
  const AffineArithmetic& forms = output.arithmetic;
  work_ += 4 + forms.row_steps() * (10 + symbol_count_) / 5;
  const expression::Defined defined = output.arithmetic.evaluate(inputs_);
  if (defined == expression::Defined::nowhere) return false;

  const SplitForm& form = output.form;
  LiveRow live{row, sample, &form, parts_.size(), rows_.outputs[row], rows_.outer_bound(row)};
  live.unit = rows_.unit(row);
  live.may_be_undefined = defined == expression::Defined::in_doubt;
  Interval numerator = form.offset ? forms[*form.offset].range : Interval{0, 0};
  for (const SplitForm::Term& term : form.terms)
    numerator =
        quick::add(numerator, quick::multiply(box_[term.parameter], forms[term.coefficient].range));
  Interval allowed{live.output - live.bound, live.output + live.bound};
  if (rows_.kind == Residual::Kind::at_most_zero) allowed.lower = -infinity;
  if (form.denominator) {
    const Interval range = forms[*form.denominator].range;
    if (range == Interval{0, 0}) return false;
    allowed = quick::multiply(allowed, range);
    if (range.upper <= 0) live.chord_slope = -1;
    if (range.lower < 0 && range.upper > 0) {
      // Which way a one-sided row points is then unknown.
      if (!quick::is_usual(range) || rows_.kind == Residual::Kind::at_most_zero) return true;
      live.chord_slope = (range.upper + range.lower) / range.width();
      live.chord_offset =
          std::max(-range.lower * (1 + live.chord_slope), range.upper * (1 - live.chord_slope)) *
          (1 + 4 * unit_roundoff);
    }
  } else if (!live.may_be_undefined && allowed.lower <= numerator.lower &&
             numerator.upper <= allowed.upper) {
    return true;
  }
  if (intersect(numerator, allowed).is_empty()) return false;
  live_.push_back(live);
  for (const std::size_t step : output.parts) {
    const Form& part = forms[step];
    parts_.push_back({part.range, part.center, part.radius});
    slopes_.insert(slopes_.end(), part.slopes, part.slopes + symbol_count_);
  }
  return true;
}

void RowRelaxation::set_symbols(VectorView point) {
  for (std::size_t j = 0; j < nonlinear_.size(); ++j) {
    const Interval side = box_[nonlinear_[j]];
    const double radius = quick::radius_about(side, side.midpoint());
    symbols_[j] = radius > 0 ? (point[nonlinear_[j]] - side.midpoint()) / radius : 0;
  }
}

// The inputs take the ends of their ranges that favour the point.
void RowRelaxation::set_input_symbols(const LiveRow& live, double side, VectorView point) {
  const SplitForm& form = *live.form;
  for (std::size_t j = nonlinear_.size(); j < symbol_count_; ++j) {
    std::size_t part = live.first_part;
    const auto next_slope = [&] { return slopes_[part++ * symbol_count_ + j]; };
    double slope = 0;
    for (const SplitForm::Term& term : form.terms) slope += point[term.parameter] * next_slope();
    if (form.offset) slope += next_slope();
    if (form.denominator)
      slope -= (live.output + side * live.bound * live.chord_slope) * next_slope();
    symbols_[j] = side * slope > 0 ? -1 : 1;
  }
}

template <bool WithPlane>
double RowRelaxation::excess(const LiveRow& live, double side, VectorView point, Plane* plane) {
  if (!rows_.uncertain_inputs.empty()) set_input_symbols(live, side, point);
  std::size_t index = live.first_part;
  const Part* part = nullptr;
  const double* slopes = nullptr;
  double on_form = 0;
  const auto next_part = [&] {
    part = &parts_[index];
    slopes = &slopes_[index++ * symbol_count_];
    on_form = part->center;
    for (std::size_t j = 0; j < symbol_count_; ++j) on_form += slopes[j] * symbols_[j];
  };
  // The least that weight·part can be, by its range or by its form.
  const auto least = [&](double weight) {
    if (weight == 0) return 0.0;
    return weight * (weight > 0 ? std::max(part->range.lower, on_form - part->radius)
                                : std::min(part->range.upper, on_form + part->radius));
  };
  const auto add_least = [&](double weight) {
    if (weight == 0) return;
    const double end = weight > 0 ? part->range.lower : part->range.upper;
    if (least(weight) == weight * end) return plane->add_constant(weight * end);
    plane->add_constant(weight * part->center);
    plane->add_constant(-std::abs(weight) * part->radius);
    plane->add_slopes(weight, slopes);
  };

  double total = 0;
  for (const SplitForm::Term& term : live.form->terms) {
    // (a − corner)(ψ − end) ≥ 0 for ψ = side·φ, with both lower ends or both upper ones.
    next_part();
    const Interval range = side > 0 ? part->range : negate(part->range);
    const Interval limits = box_[term.parameter];
    const auto through = [&](double corner, double end) {
      if (!std::isfinite(corner) || !std::isfinite(end)) return -infinity;
      return (point[term.parameter] - corner) * end + least(side * corner);
    };
    const double below = through(limits.lower, range.lower);
    const double above = through(limits.upper, range.upper);
    total += std::max(below, above);
    if (!WithPlane) continue;
    const double corner = below >= above ? limits.lower : limits.upper;
    const double end = below >= above ? range.lower : range.upper;
    plane->set_linear(term.parameter, end);
    // Where the range decides, the corner cancels; far corners would leave much rounding behind.
    if (least(side * corner) == corner * end && (corner > 0) == (below >= above)) continue;
    plane->add_constant(-corner * end);
    add_least(side * corner);
  }
  if (live.form->offset) {
    next_part();
    total += least(side);
    if (WithPlane) add_least(side);
  }
  const double weight = -(side * live.output + live.bound * live.chord_slope);
  if (!live.form->denominator) {
    if (WithPlane) plane->add_constant(weight);
    return (total + weight) / live.unit;
  }
  next_part();
  if (WithPlane) {
    add_least(weight);
    plane->add_constant(-live.bound * live.chord_offset);
    // Where D keeps its sign, the bound's own slack covers the weight's rounding.
    if (live.chord_offset > 0)
      plane->add_constant(-4 * unit_roundoff * (std::abs(live.output) + live.bound) *
                          part->range.magnitude());
  }
  const double size = std::max(std::abs(on_form), std::min(part->radius, quick::most_usual));
  return (total + least(weight) - live.bound * live.chord_offset) /
         (live.unit * std::max(size, quick::least_usual));
}

void RowRelaxation::separate(VectorView point, const SampleList& left_out, std::vector<Cut>& cuts) {
  struct Violation {
    double amount = 0;
    const LiveRow* live = nullptr;
    double side = 1;
  };
  // Neighbouring rows give nearly the same cut, so each stretch of rows offers its own worst.
  std::array<Violation, cuts_at_once> worst;
  const std::size_t stretch = rows_.sample_count() / cuts_at_once + 1;
  const double threshold = rows_.is_constraint() ? 0 : least_violation;
  set_symbols(point);
  for (const LiveRow& live : live_) {
    if (!left_out.empty() && std::ranges::binary_search(left_out, rows_.name_of(live.sample)))
      continue;
    Violation& slot = worst[live.sample / stretch];
    for (const double side : {1.0, -1.0}) {
      if (rows_.kind == Residual::Kind::at_most_zero && side != live.chord_slope) continue;
      const double amount = excess<false>(live, side, point, nullptr);
      if (amount > threshold && amount > slot.amount) slot = {amount, &live, side};
    }
  }
  work_ += 5 + parts_.size() * (12 + symbol_count_) / 8;
  for (const auto& [amount, live, side] : worst) {
    if (live == nullptr) continue;
    Plane plane(point.size(), symbol_count_);
    excess<true>(*live, side, point, &plane);
    work_ += 15;
    std::optional<Cut> cut = std::move(plane).as_cut(nonlinear_, box_);
    if (!cut) continue;
    cut->sample = rows_.name_of(live->sample);
    cut->source = live->row;
    cuts.push_back(std::move(*cut));
  }
}

double RowRelaxation::gap_of(const LiveRow& live, VectorView point) const {
  const Part* part = &parts_[live.first_part];
  double gap = 0;
  for (const SplitForm::Term& term : live.form->terms) {
    const double size = std::abs(point[term.parameter]);
    const Interval limits = box_[term.parameter];
    const double spread = limits.is_bounded() ? limits.width() / 2 : std::max(size, 1.0);
    gap += size * part->radius + spread * part->range.width() / 2;
    ++part;
  }
  if (live.form->offset) gap += part++->radius;
  if (live.form->denominator) {
    gap += (std::abs(live.output) + live.bound) * part->radius + live.bound * live.chord_offset;
    gap /= part->range.magnitude();
  }
  gap = gap / live.unit + (live.may_be_undefined ? 1 : 0);
  return gap < widest_gap ? gap : widest_gap;
}

double RowRelaxation::gap_over(const Box& box, VectorView point, const std::vector<LiveRow>& rows) {
  set_parameters(box);
  double sum = 0;
  for (const LiveRow& row : rows) {
    const std::size_t before = live_.size();
    relax_row(row.row);
    if (live_.size() > before) sum += std::log1p(gap_of(live_.back(), point));
  }
  return sum;
}

// Each parameter is blamed for what fixing it would take off the gaps of a few rows. Gaps count by
// their logarithm, so that one huge gap does not hide the others.
double RowRelaxation::looseness(VectorView point, std::vector<std::size_t> suspects,
                                Vector& blame) {
  if (nonlinear_.empty()) return 0;
  const LiveRow* loosest = nullptr;
  double widest = 0;
  std::vector<LiveRow> chosen;
  if (suspects.size() > most_suspects) suspects.resize(most_suspects);
  for (const LiveRow& live : live_) {
    if (std::ranges::find(suspects, live.row) != suspects.end()) chosen.push_back(live);
    const double gap = gap_of(live, point);
    if (gap > widest) loosest = &live;
    widest = std::max(widest, gap);
  }
  work_ += parts_.size();
  if (loosest == nullptr) return 0;
  chosen.push_back(*loosest);
  double whole = 0;
  for (const LiveRow& live : chosen) whole += std::log1p(gap_of(live, point));

  const Box box = box_;
  const std::size_t live_count = live_.size();
  const std::size_t part_count = parts_.size();
  Box all_fixed = box;
  for (const std::size_t j : nonlinear_) {
    Box fixed = box;
    const double value = std::clamp(point[j], box[j].lower, box[j].upper);
    all_fixed[j] = fixed[j] = {value, value};
    blame[j] += std::max(whole - gap_over(fixed, point, chosen), 0.0);
  }
  const bool is_stubborn = !rows_.uncertain_inputs.empty() &&
                           gap_over(all_fixed, point, chosen) > (1 - least_reducible_share) * whole;
  set_parameters(box);
  live_.resize(live_count);
  parts_.resize(part_count);
  slopes_.resize(part_count * symbol_count_);
  return is_stubborn && widest < widest_gap ? 0 : widest;
}

}  // namespace hullfit::search
