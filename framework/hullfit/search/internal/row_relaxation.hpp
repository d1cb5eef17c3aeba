#pragma once

#include "affine_arithmetic.hpp"
#include "function_rows.hpp"
#include "split_form.hpp"

namespace hullfit::search {

/// Linear inequalities that follow from some rows over a box.
///
/// With f = (φ₀ + Σ aⱼφⱼ)/D, where only the a are linear parameters, a row says
/// ±(φ₀ + Σ aⱼφⱼ − y·D) ≤ ε|D|. Each φ and D lies in its range and near its affine form, |D| lies
/// below its chord, and each product aⱼφⱼ lies above McCormick's two planes. Any choice among these
/// gives a valid cut, so the choice is made for the point that is to be cut off.
class RowRelaxation {
 public:
  /// `rows` must outlive it.
  RowRelaxation(const FunctionRows& rows, const std::vector<bool>& linear);

  const std::vector<std::size_t>& nonlinear_parameters() const { return nonlinear_; }

  /// These are as in `Condition`; a source is a row.
  SampleList relax(const Box& box, const std::vector<std::size_t>& samples);
  void separate(VectorView point, const SampleList& left_out, std::vector<Cut>& cuts);
  double looseness(VectorView point, std::vector<std::size_t> suspects, Vector& blame);

  std::size_t work() const { return work_; }

 private:
  struct Output {
    SplitForm form;
    AffineArithmetic arithmetic;
    /// The steps of the coefficients, the offset and the denominator, those that there are.
    std::vector<std::size_t> parts;
  };

  /// A row that may cut the box.
  struct LiveRow {
    std::size_t row = 0;
    std::size_t sample = 0;
    const SplitForm* form = nullptr;
    /// Where its parts start in `parts_`.
    std::size_t first_part = 0;
    double output = 0;
    double bound = 0;
    /// |D| ≤ chord_slope·D + chord_offset.
    double chord_slope = 1;
    double chord_offset = 0;
    /// What counts as a large violation.
    double unit = 1;
    /// The cuts cannot tell where in the box the model has no value.
    bool may_be_undefined = false;
  };

  /// A form that outlives its evaluation. Its slopes are in `slopes_`.
  struct Part {
    Interval range;
    double center;
    double radius;
  };

  class Plane;

  void set_parameters(const Box& box);
  /// Appends the row to `live_` unless the whole box meets it. False if no point of the box does.
  bool relax_row(std::size_t row);
  /// Only where a linear parameter is unbounded, since cuts do the job elsewhere.
  bool conflicts_at_a_vanishing_rate(const std::vector<std::size_t>& samples);
  void set_symbols(VectorView point);
  /// The least that side·(φ₀ + Σ aⱼφⱼ − y·D) − ε|D| can be at the point; also as a plane, if asked.
  template <bool WithPlane>
  double excess(const LiveRow& live, double side, VectorView point, Plane* plane);
  void set_input_symbols(const LiveRow& live, double side, VectorView point);
  double gap_of(const LiveRow& live, VectorView point) const;
  /// The sum of the rows' gaps if the box were this one.
  double gap_over(const Box& box, VectorView point, const std::vector<LiveRow>& rows);

  const FunctionRows& rows_;
  std::vector<std::size_t> nonlinear_;
  /// The nonlinear parameters have the first symbols, and the uncertain inputs the rest.
  std::size_t symbol_count_ = 0;
  std::vector<Output> outputs_;
  Box box_;
  Box inputs_;
  Vector symbols_;
  std::vector<LiveRow> live_;
  std::vector<Part> parts_;
  Vector slopes_;
  std::size_t work_ = 0;
};

}  // namespace hullfit::search
