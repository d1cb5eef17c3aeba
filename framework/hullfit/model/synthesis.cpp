// Each output is worked out in doubles, and then checked in ball arithmetic. Errors keep a sliver
// of room inside their bounds; if rounding takes more, the record is made again with more room.
//
// A reading with an accuracy stays the number in the table, and its true value is that less a drawn
// error. So every bound is evaluated at the readings, as it is in a fit.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <hullfit/expression/evaluate.hpp>
#include <hullfit/expression/rows.hpp>
#include <hullfit/model/linearity.hpp>
#include <hullfit/model/synthesis.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <utility>

#include "internal/unknowns.hpp"

namespace hullfit::model {
namespace {

using expression::Ball;
using expression::lagged;
using expression::point;

/// The shares of a bound that are left free for rounding, in the order in which they are tried.
constexpr std::array rooms{1e-12, 1e-9, 1e-6, 1e-3};
/// An outlier moves by this many half-widths of its bound, which leaves it at least 3 from the
/// middle.
constexpr Interval outlier_sizes{4, 10};
/// For an output whose bound depends on the output itself.
constexpr int most_iterations = 2000;
constexpr double settled_share = 4 * unit_roundoff;
/// Covers the rounding in an impulse response that is summed in long doubles.
constexpr double gain_margin = 2;
constexpr std::size_t rows_between_checks = 4096;

/// Σ|hᵢ| over the first terms of the impulse response h of 1/(1 + f₁q⁻¹ + …).
double gain_of_recursion(VectorView f, std::size_t length) {
  std::vector<long double> response{1};
  long double sum = 1;
  for (std::size_t k = 1; k < length; ++k) {
    long double next = 0;
    for (std::size_t j = 0; j < std::min(k, f.size()); ++j) next -= f[j] * response[k - 1 - j];
    response.push_back(next);
    sum += std::abs(next);
  }
  return gain_margin * static_cast<double>(sum);
}

class Synthesizer {
 public:
  Synthesizer(const Model& model, const data::Table& table, const Synthesis& synthesis)
      : model_(model),
        table_(table),
        synthesis_(synthesis),
        unknowns_(unknowns_of(model)),
        reads_(model.reads()),
        order_(model.output_error_order.value_or(0)),
        range_(synthesis.rows.value_or(RowRange{1, table.row_count()})),
        outputs_(model.columns.size()),
        reading_draws_(draws_for("column ", model.columns)),
        error_draws_(draws_for("output ", simulated_columns(model))) {
    for (const std::string& output : simulated_columns(model))
      regressor_draws_.push_back(draws_for("regressor " + output + " ", model.parameters));
    read_columns();
    find_samples();
    choose_outliers();
    check_noise();
    if (order_ > 0)
      gain_ = gain_of_recursion(VectorView(synthesis.truth).first(order_), rows_.count);
  }

  data::Table run(const Context& context) && {
    std::optional<Fault> fault;
    for (const double room : rooms) {
      reach_ = 1 - room;
      fault = make_record(context);
      if (!fault) break;
    }
    if (fault) {
      const Equation& equation = model_.equations[fault->equation];
      refuse_to_simulate(
          equation, fmt::format("at {}, {}", table_.describe_row(fault->position), fault->cause));
    }
    data::Table table = table_;
    for (const Unknown& unknown : unknowns_) {
      const std::size_t column = unknown.reading.first;
      table = table.with_column(model_.columns[column], rows_.columns[column]);
    }
    return table;
  }

 private:
  struct Fault {
    std::size_t equation;
    std::size_t position;
    std::string_view cause;
  };

  /// A reading whose true value is taken at one end of its accuracy, in place of the drawn one.
  struct Nudge {
    Reading reading;
    double share;
  };

  std::vector<Draws> draws_for(const std::string& kind,
                               const std::vector<std::string>& names) const {
    std::vector<Draws> draws;
    draws.reserve(names.size());
    for (const std::string& name : names)
      draws.emplace_back(synthesis_.errors, synthesis_.seed, kind + name);
    return draws;
  }

  /// From the table's start, so that a row gets the same outputs whichever rows are fitted.
  void read_columns() {
    const std::size_t last = std::max(range_.last, synthesis_.held_out.value_or(range_).last);
    rows_.count = std::min(last, table_.row_count());
    for (const std::string& name : model_.columns) {
      const std::size_t column = table_.find(name).value();
      rows_.columns.push_back(table_.numbers(column));
      rows_.digits.push_back(table_.digits(column));
    }
    for (const Unknown& unknown : unknowns_) {
      const std::size_t column = unknown.reading.first;
      const auto cells = outputs_[column] = std::make_shared<Vector>(table_.row_count());
      for (std::size_t row = 0; row < cells->size(); ++row) {
        if (const double cell = rows_.columns[column][row]; !std::isnan(cell)) (*cells)[row] = cell;
      }
      rows_.columns[column] = Column({cells, cells->data()}, cells->size());
      rows_.digits[column] = Digits::binary;
    }
  }

  void find_samples() {
    const std::size_t lag = model_.longest_lag();
    const std::size_t lead = model_.longest_lead();
    const std::optional<RowRange>& held_out = synthesis_.held_out;
    for (std::size_t position = lag; position + lead < rows_.count; ++position) {
      const RowRange read{position - lag + 1, position + lead + 1};
      const auto next_break = std::ranges::upper_bound(table_.breaks(), position - lag);
      if (next_break != table_.breaks().end() && *next_break < read.last) continue;
      const auto is_at_hand = [&](const auto& entry) {
        return std::ranges::all_of(entry.second, [&](std::ptrdiff_t each) {
          return std::abs(rows_.columns[entry.first][lagged(position, each)]) <= largest_value;
        });
      };
      if (!std::ranges::all_of(reads_, is_at_hand)) continue;
      samples_.push_back(position);
      const bool is_held_out =
          held_out && read.last >= held_out->first && read.first <= held_out->last;
      if (read.first >= range_.first && read.last <= range_.last && !is_held_out)
        fitted_.push_back(position);
    }
  }

  /// The samples with the least draws, so that more outliers include the fewer.
  void choose_outliers() {
    const std::size_t count =
        synthesis_.outlier_count ? synthesis_.outlier_count(fitted_.size()) : 0;
    if (count == 0) return;
    const Draws ranks(ErrorLaw::uniform, synthesis_.seed, "outliers");
    outliers_ = fitted_;
    std::ranges::stable_sort(outliers_, {},
                             [&](std::size_t position) { return ranks.at(position); });
    outliers_.resize(std::min(count, fitted_.size()));
    std::ranges::sort(outliers_);
  }

  void check_noise() {
    const Equation& first = model_.equations.front();
    if (!outliers_.empty() && (!first.high || model_.energy))
      refuse_to_simulate(first, "outliers need noise.bound to break, and no noise.energy to keep");
    const auto has_bound = [](const auto& entry) { return entry.second.bound.has_value(); };
    if (order_ > 0 && (model_.energy || std::ranges::any_of(first.terms, has_bound)))
      refuse_to_simulate(
          first, "an oe model's errors are its readings', not noise.energy or noise.regressors");
    if (!model_.energy) return;
    const auto count =
        static_cast<double>(std::max<std::size_t>(fitted_.size(), 1) * unknowns_.size());
    energy_each_ = next_down(next_down(*model_.energy) / next_up(std::sqrt(count)));
    energy_each_ = std::max(*energy_each_, 0.0);
  }

  /// Any number up to this size is within the bound.
  double size_of(const Formula& bound, std::size_t position) const {
    return std::max(as_read(bound.expression, position).range().lower, 0.0);
  }

  Ball as_read(const Expression& part, std::size_t position) const {
    const Ball ball = expression::evaluate_from_leaves<Ball>(
        part, [&](const Node& leaf) { return read_leaf(leaf, rows_, position); });
    return ball.undecided ? evaluate_rows(part, rows_, {&position, 1}).front() : ball;
  }

  double error_of_reading(std::size_t column, std::size_t row,
                          std::optional<double> share = {}) const {
    const auto accuracy = model_.accuracies.find(column);
    if (accuracy == model_.accuracies.end() || is_noise_free_) return 0;
    return share.value_or(reach_ * reading_draws_[column].at(row)) * size_of(accuracy->second, row);
  }

  bool is_as_read(const Expression& part) const {
    bool is_plain = true;
    for_each_leaf(part, [&](const Node& leaf) {
      if (leaf.operation == Operation::parameter ||
          (leaf.operation == Operation::column && model_.accuracies.contains(leaf.index)))
        is_plain = false;
    });
    return is_plain;
  }

  /// At the truth, and at the true values behind the readings.
  Ball true_value(const Expression& whole, std::size_t position,
                  const std::optional<Nudge>& nudge = {}) const {
    const auto of_leaf = [&](const Node& leaf) {
      if (leaf.operation == Operation::parameter) return Ball{synthesis_.truth[leaf.index]};
      const Ball reading = read_leaf(leaf, rows_, position);
      if (leaf.operation != Operation::column) return reading;
      const bool is_nudged = nudge && nudge->reading == Reading(leaf.index, leaf.lag);
      const double error = error_of_reading(leaf.index, lagged(position, leaf.lag),
                                            is_nudged ? std::optional(nudge->share) : std::nullopt);
      return error == 0 ? reading : apply(Operation::sum, reading, Ball{-error});
    };
    const Ball ball = expression::evaluate_from_leaves<Ball>(whole, of_leaf);
    if (!ball.undecided) return ball;
    return expression::evaluate<Ball>(whole, [&](const Expression& part) -> std::optional<Ball> {
      if (is_as_read(part)) return as_read(part, position);
      return part->operands.empty() ? std::optional(of_leaf(*part)) : std::nullopt;
    });
  }

  /// Errors within this are within the equation's bound, and their share of the energy.
  Interval allowed(const Equation& equation, std::size_t position) const {
    Interval range = energy_each_ ? Interval{-*energy_each_, *energy_each_} : point(0);
    if (!equation.high) return range;
    Interval stated;
    if (equation.low) {
      stated = {as_read(equation.low->expression, position).range().upper,
                as_read(equation.high->expression, position).range().lower};
    } else {
      stated.upper = size_of(*equation.high, position);
      stated.lower = -stated.upper;
    }
    return energy_each_ ? intersect(range, stated) : stated;
  }

  double drawn_error(std::size_t equation, std::size_t position) const {
    const Interval range = allowed(model_.equations[equation], position);
    return range.midpoint() + reach_ * error_draws_[equation].at(position) * range.width() / 2;
  }

  /// What the regressors' drawn errors add to the right side, and the most that they could.
  std::pair<double, double> from_regressors(std::size_t equation, std::size_t position) const {
    double drawn = 0;
    Interval most = point(0);
    for (const auto& [parameter, term] : model_.equations[equation].terms) {
      if (!term.bound) continue;
      const double size = size_of(*term.bound, position);
      const double truth = synthesis_.truth[parameter];
      drawn += truth * reach_ * regressor_draws_[equation][parameter].at(position) * size;
      most = expression::add(most, expression::multiply(point(std::abs(truth)), point(size)));
    }
    return {drawn, most.lower};
  }

  /// The next noise-free output of an output-error model. Each step's rounding reaches the later
  /// ones through 1/F.
  Ball next_noise_free(std::size_t position) {
    Ball sum;
    for (const auto& [parameter, term] : model_.equations.front().terms) {
      const Ball regressor = parameter < order_ ? Ball{-noise_free_[position - parameter - 1]}
                                                : true_value(term.regressor.expression, position);
      sum = apply(Operation::sum, sum,
                  apply(Operation::multiply, Ball{synthesis_.truth[parameter]}, regressor));
    }
    noise_free_[position] = sum.value;
    largest_step_error_ = std::max(largest_step_error_, sum.error);
    return {sum.value, largest_step_error_ == 0 ? 0 : gain_ * largest_step_error_};
  }

  /// Takes the noise-free outputs before a run of samples from their readings, less drawn errors.
  bool start_run(std::size_t position) {
    for (std::size_t row = position - order_; row < position; ++row) {
      if (!std::isnan(noise_free_[row])) continue;
      noise_free_[row] =
          true_value(model_.equations.front().left.expression, row).value - drawn_error(0, row);
      if (!holds(unknowns_.front(), row, Ball{noise_free_[row]})) return false;
    }
    return true;
  }

  /// Whether admissible errors make the equation hold exactly. The residual moves continuously with
  /// them, so it is enough that some leave it not too high and some not too low.
  bool holds(const Unknown& unknown, std::size_t position,
             const std::optional<Ball>& noise_free) const {
    const Equation& equation = model_.equations[unknown.equation];
    const Interval bound = allowed(equation, position);
    const double more = from_regressors(unknown.equation, position).second;
    const Interval limits{expression::add_upward(bound.lower, -more),
                          -expression::add_upward(-bound.upper, -more)};
    bool is_low_enough = false;
    bool is_high_enough = false;
    const auto consider = [&](const std::optional<Nudge>& nudge) {
      const Ball right =
          noise_free ? *noise_free : true_value(equation.right.expression, position, nudge);
      const Ball residual =
          apply(Operation::sum, true_value(equation.left.expression, position, nudge),
                apply(Operation::negate, right));
      if (std::isnan(residual.value)) return false;
      is_low_enough = is_low_enough || residual.range().upper <= limits.upper;
      is_high_enough = is_high_enough || residual.range().lower >= limits.lower;
      return is_low_enough && is_high_enough;
    };
    const auto consider_ends = [&](Reading reading) {
      return model_.accuracies.contains(reading.first) &&
             (consider(Nudge{reading, -1}) || consider(Nudge{reading, 1}));
    };
    if (bound.is_empty()) return false;
    if (consider({}) || consider_ends(unknown.reading)) return true;
    // A fit lets an input err anew in each equation, unless they are nonlinear.
    if (noise_free || (is_nonlinear(model_) && unknowns_.size() > 1)) return false;
    return std::ranges::any_of(reads_, [&](const auto& entry) {
      return std::ranges::any_of(entry.second, [&](std::ptrdiff_t lag) {
        return consider_ends({entry.first, lag});
      });
    });
  }

  /// Writes one output, and returns what went wrong, if anything.
  std::string_view make_output(const Unknown& unknown, std::size_t position) {
    const Equation& equation = model_.equations[unknown.equation];
    const std::size_t column = unknown.reading.first;
    const std::size_t row = lagged(position, unknown.reading.second);
    double& cell = (*outputs_[column])[row];
    std::optional<Ball> noise_free;
    if (order_ > 0) {
      if (!start_run(position)) return too_tight;
      noise_free = next_noise_free(position);
    }
    const auto solve = [&](double error) {
      const Ball right = noise_free ? *noise_free : true_value(equation.right.expression, position);
      return solve_for(unknown, right.value + error,
                       [&](const Expression& part) { return true_value(part, position).value; }) +
             error_of_reading(column, row);
    };
    const auto drawn = [&] {
      return drawn_error(unknown.equation, position) +
             from_regressors(unknown.equation, position).first;
    };
    if (unknown.sizes_its_error) {
      is_noise_free_ = true;
      cell = solve(0);
      is_noise_free_ = false;
    }
    for (int iteration = 0;; ++iteration) {
      const double before = std::exchange(cell, solve(drawn()));
      if (!(std::abs(cell) <= largest_value)) return no_value;
      const double size = std::abs(cell) + std::abs(drawn());
      if (!unknown.sizes_its_error || std::abs(cell - before) <= settled_share * size) break;
      if (iteration == most_iterations) return "its bound grows as fast as the output itself";
    }
    if (!holds(unknown, position, noise_free)) return too_tight;
    if (!std::ranges::binary_search(outliers_, position)) return {};
    const double draw =
        Draws(ErrorLaw::uniform, synthesis_.seed, "outlier " + model_.columns[column]).at(position);
    const double size = std::lerp(outlier_sizes.lower, outlier_sizes.upper, std::abs(draw));
    cell = solve(drawn() + std::copysign(size, draw) * allowed(equation, position).width() / 2);
    return std::abs(cell) <= largest_value ? std::string_view() : no_value;
  }

  /// A sample that is not fitted may fail: an output with no value then stays as measured.
  std::optional<Fault> make_record(const Context& context) {
    noise_free_.assign(order_ > 0 ? rows_.count : 0, std::nan(""));
    largest_step_error_ = 0;
    for (const std::size_t position : samples_) {
      if (position % rows_between_checks == 0) context.check_cancelled();
      for (const Unknown& unknown : unknowns_) {
        double& cell = (*outputs_[unknown.reading.first])[lagged(position, unknown.reading.second)];
        const double before = cell;
        const std::string_view cause = make_output(unknown, position);
        if (cause.empty()) continue;
        if (cause != too_tight) cell = before;
        if (order_ > 0 || std::ranges::binary_search(fitted_, position))
          return Fault{unknown.equation, position, cause};
      }
    }
    return std::nullopt;
  }

  static constexpr std::string_view no_value =
      "the model at the truth gives it no value, or one past 1e100";
  static constexpr std::string_view too_tight =
      "no value of it is surely within the noise's bounds: they are missing, negative or as small "
      "as its rounding, as when an unstable model has run away, or the left side cannot reach the "
      "right";

  const Model& model_;
  const data::Table& table_;
  const Synthesis& synthesis_;
  std::vector<Unknown> unknowns_;
  std::map<std::size_t, std::vector<std::ptrdiff_t>> reads_;
  /// nf of an output-error model, else 0.
  std::size_t order_;
  RowRange range_;
  expression::Rows rows_;
  /// By column: the cells that `rows_` shares of each output.
  std::vector<std::shared_ptr<Vector>> outputs_;
  std::vector<Draws> reading_draws_;
  std::vector<Draws> error_draws_;
  std::vector<std::vector<Draws>> regressor_draws_;
  /// Positions in rising order; each list is part of the one before.
  std::vector<std::size_t> samples_;
  std::vector<std::size_t> fitted_;
  std::vector<std::size_t> outliers_;
  /// The energy bound, shared evenly among the fitted errors.
  std::optional<double> energy_each_;
  /// The share of each bound that the errors use.
  double reach_ = 1;
  bool is_noise_free_ = false;
  /// An output-error model's w, by position; NaN where it is not known yet.
  Vector noise_free_;
  double gain_ = 0;
  double largest_step_error_ = 0;
};

}  // namespace

data::Table synthesize(const Model& model, const data::Table& table, const Synthesis& synthesis,
                       const Context& context) {
  const StandardArithmetic standard;
  return Synthesizer(model, table, synthesis).run(context);
}

}  // namespace hullfit::model
