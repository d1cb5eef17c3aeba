#pragma once

// One formula at every sample, with all that is known of its error.

#include <hullfit/expression/rows.hpp>
#include <hullfit/model/samples.hpp>

namespace hullfit::model {

using expression::Rows;

/// The positions among the rows that are samples: a run of `count` from `first`, or else a list.
struct Positions {
  std::size_t first = 0;
  std::size_t count = 0;
  std::vector<std::size_t> listed;
  /// They are some of a long record's. However few, each is treated as it would be among the rest.
  bool is_part = false;

  std::size_t operator[](std::size_t sample) const {
    return listed.empty() ? first + sample : listed[sample];
  }
};

/// Each true value lies within its radius, plus the rounding, of the stored one.
struct Quantity {
  Column values;
  /// From the sensors' accuracies, and for the undecided samples.
  Column radii;
  Rounding rounding{0, 0};
  /// Samples at which not even exact arithmetic tells on which side of a jump the formula is.
  std::vector<std::size_t> undecided;
};

/// Widens `rounding` until it covers this error of this value.
void cover(Rounding& rounding, double value, double error);

/// These throw `InputError` for a value that is not usable, naming its row.
class Quantities {
 public:
  /// The arguments must outlive it. `describe_row` names a position.
  Quantities(const Model& model, const Rows& rows, const Positions& positions,
             const std::function<std::string(std::size_t)>& describe_row, const Context& context);

  Column zeros() const { return Column::constant(0, positions_.count); }

  /// The same at the rows `lag` before each sample. `positions` gets those, and must outlive it.
  Quantities earlier(std::ptrdiff_t lag, Positions& positions) const;

  /// The formula's value at the readings. A plain column shares the table's numbers.
  Quantity nominal(const Formula& formula) const;
  /// The middle and the radius of what the formula takes within the sensors' accuracies.
  Quantity measured(const Formula& formula) const;
  /// As `nominal`, but with each value's own error, so that an exact value stays exact.
  ModelInput input(const Formula& formula) const;
  /// A bound as the user stated it, but for one last rounding, which all its users allow for.
  Column bound(const Formula& formula) const;

  void require(const Formula& formula, const Column& values, double least,
               std::string_view rule) const;

 private:
  /// Calls `take(batch, first sample, balls)`, from any thread.
  void for_each_batch(const Formula& formula, std::size_t count,
                      const std::function<void(std::size_t, std::size_t,
                                               const std::vector<expression::Ball>&)>& take) const;
  std::size_t value_count(const Formula& formula) const;
  Column column_of(Vector values) const;
  void in_parallel(std::size_t count, const std::function<void(std::size_t)>& task) const;

  const Model& model_;
  const Rows& rows_;
  const Positions& positions_;
  const std::function<std::string(std::size_t)>& describe_row_;
  const Context& context_;
};

}  // namespace hullfit::model
