#pragma once

#include <hullfit/search/condition.hpp>

#include "relaxation.hpp"

namespace hullfit::search::output_error {

/// That errors within the bounds meet a record's equations. The record's coordinates are followed
/// by the tilted ones s₂, s₃, …, which only the cuts read; s₁ is the first coordinate itself. Those
/// of F are the ones to split. The tilt may also cover b, if that is bounded. Without a tilt
/// there are no more coordinates, and F's own are split.
class RecursionCondition final : public Condition {
 public:
  RecursionCondition(std::shared_ptr<const Record> record, std::size_t unit_lag,
                     std::optional<Tilt> tilt);

  /// For another record of the same parameters, with this tilt if it suits.
  std::shared_ptr<Condition> for_record(std::shared_ptr<const Record> other) const;

  /// A box of the record's coordinates, with the tilted ones after them.
  Box extended(Box box) const;

  std::vector<std::size_t> nonlinear_coordinates() const override;
  SampleList relax(const Box& box) override;
  void separate(VectorView point, const SampleList& left_out, std::vector<Cut>& cuts) override;
  double looseness(VectorView point, const std::vector<std::size_t>& sources,
                   Vector& blame) override;
  void linearize(VectorView point, Residuals& residuals) override;
  void linearize_all(VectorView point, Residuals& residuals) override;
  std::size_t count_misses(VectorView point, std::size_t allowed) override;
  std::size_t count_misses_on(const Box& box, std::size_t allowed) override;

 private:
  std::size_t misses_within(VectorView point, VectorView radii);
  std::size_t tilted_coordinate(std::size_t index) const {
    return index == 0 || !is_tilted_ ? index : record_->coordinate_count() + index - 1;
  }

  std::shared_ptr<const Record> record_;
  std::size_t unit_lag_;
  bool is_tilted_;
  Tilt tilt_;
  Box box_;
  std::optional<Relaxation> relaxation_;
};

}  // namespace hullfit::search::output_error
