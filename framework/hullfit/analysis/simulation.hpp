#pragma once

// A model run on recorded inputs alone, with its own outputs fed back in place of the measured.

#include <hullfit/analysis/recursion.hpp>
#include <hullfit/expression/rows.hpp>
#include <hullfit/model/samples.hpp>

namespace hullfit::analysis {

/// The rows of a table on which a model is run. Each stretch between breaks starts anew from the
/// outputs measured before it. Later outputs may be missing. If the table has no column for an
/// output, that starts from zero.
class Course {
 public:
  /// Consecutive steps of the course.
  struct Stretch {
    std::size_t first = 0;
    std::size_t count = 0;
  };

  /// The first rows of the range serve as history. With `skip_missing`, a missing input ends a
  /// stretch. Throws `InputError` for a bad cell, or if no row is left.
  Course(model::Model model, const data::Table& table, std::optional<model::RowRange> range = {},
         bool skip_missing = false);

  const model::Model& model() const { return model_; }
  const Recursion& recursion() const { return recursion_; }
  const expression::Rows& rows() const { return rows_; }
  /// Where each step is among `rows`.
  const std::vector<std::size_t>& positions() const { return positions_; }
  const std::vector<Stretch>& stretches() const { return stretches_; }

  std::size_t size() const { return positions_.size(); }
  /// From 1.
  std::size_t data_row(std::size_t step) const { return rows_.first_row + positions_[step] + 1; }
  /// Rows left out for a missing cell.
  std::size_t skipped() const { return skipped_; }
  bool is_measured(std::size_t output) const { return is_measured_[output]; }
  /// Whether the model gives an input's readings an error.
  bool has_uncertain_inputs() const;
  /// An output's value `lag` rows before a stretch.
  expression::Ball start(const Stretch& stretch, std::size_t output, std::size_t lag) const;
  /// By step; NaN where there is no reading.
  Vector measured(std::size_t output) const;

 private:
  /// A column at a lag.
  using Reading = std::pair<std::size_t, std::ptrdiff_t>;

  void take_columns(const data::Table& table);
  void lay_out(const data::Table& table, bool skip_missing);
  /// Throws for a bad cell, and for a missing one unless that is allowed.
  bool can_read(const data::Table& table, const std::vector<Reading>& readings,
                std::size_t position, bool skip_missing) const;

  model::Model model_;
  Recursion recursion_;
  expression::Rows rows_;
  std::vector<bool> is_measured_;
  std::vector<std::size_t> positions_;
  std::vector<Stretch> stretches_;
  std::size_t skipped_ = 0;
};

/// The outputs for one parameter vector, by output and step. NaN once the model has no value.
Matrix simulate(const Course& course, VectorView point, const Context& context = {});

/// 100·(1 − ‖y − ŷ‖/‖y − mean y‖) over the steps with a reading y. It is −∞ if the simulation runs
/// off, and nothing if the readings do not vary.
std::optional<double> fit_percent(VectorView measured, VectorView simulated);

}  // namespace hullfit::analysis
