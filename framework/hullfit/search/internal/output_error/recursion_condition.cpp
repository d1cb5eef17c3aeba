#include "recursion_condition.hpp"

#include <hullfit/expression/interval.hpp>
#include <hullfit/solve/arithmetic.hpp>

#include "simulation.hpp"

namespace hullfit::search::output_error {
namespace {

/// In a looser box, b's tilted coordinates would cost LPs and not yet narrow the errors.
constexpr double near_looseness = 0.3;

}  // namespace

RecursionCondition::RecursionCondition(std::shared_ptr<const Record> record, std::size_t unit_lag,
                                       std::optional<Tilt> tilt)
    : record_(std::move(record)),
      unit_lag_(unit_lag),
      is_tilted_(tilt.has_value()),
      tilt_(tilt ? std::move(*tilt) : Tilt::for_spread({}, record_->order)) {}

std::shared_ptr<Condition> RecursionCondition::for_record(
    std::shared_ptr<const Record> other) const {
  const bool shares_tilt = is_tilted_ && other->order == record_->order &&
                           other->coordinate_count() == record_->coordinate_count();
  return std::make_shared<RecursionCondition>(std::move(other), unit_lag_,
                                              shares_tilt ? std::optional(tilt_) : std::nullopt);
}

Box RecursionCondition::extended(Box box) const {
  const Box image = tilt_.image(box);
  for (std::size_t i = 1; is_tilted_ && i < image.size(); ++i) box.push_back(image[i]);
  return box;
}

std::vector<std::size_t> RecursionCondition::nonlinear_coordinates() const {
  std::vector<std::size_t> coordinates(record_->order);
  for (std::size_t i = 0; i < record_->order; ++i) coordinates[i] = tilted_coordinate(i);
  return coordinates;
}

SampleList RecursionCondition::relax(const Box& box) {
  box_ = box;
  relaxation_.reset();
  Box tilted = tilt_.image(box);
  for (std::size_t i = 0; i < tilted.size(); ++i)
    tilted[i] = intersect(tilted[i], box[tilted_coordinate(i)]);
  if (is_empty(tilted)) return {no_sample};
  if (!is_bounded(tilted)) return {};
  relaxation_.emplace(*record_, unit_lag_, box, tilted, tilt_);
  add_work(record_->readings.size() * (1 + tilted.size()));
  return {};
}

void RecursionCondition::separate(VectorView point, const SampleList& /*left_out*/,
                                  std::vector<Cut>& cuts) {
  const bool is_near = relaxation_ && sum_of_sizes(relaxation_->blame()) < near_looseness;
  for (std::size_t i = 1; is_tilted_ && i < (is_near ? tilt_.rows.size() : record_->order); ++i) {
    Vector normal = tilt_.rows[i];
    normal.resize(point.size());
    normal[tilted_coordinate(i)] = -1;
    const double excess = solve::dot(normal, point);
    if (excess != 0) cuts.push_back({solve::scaled(normal, std::copysign(1.0, excess)), 0});
  }
  if (relaxation_) add_work(relaxation_->separate(point, cuts));
}

double RecursionCondition::looseness(VectorView /*point*/,
                                     const std::vector<std::size_t>& /*sources*/, Vector& blame) {
  if (!relaxation_) return 0;
  for (std::size_t j = record_->order; j < record_->coordinate_count(); ++j) {
    if (box_[j] == Interval()) return blame[j] = infinity;
  }
  double sum = 0;
  for (std::size_t i = 0; i < record_->order; ++i) {
    const double own = relaxation_->unknown_share() * relaxation_->blame()[i];
    blame[tilted_coordinate(i)] += own;
    sum += own;
  }
  return sum;
}

void RecursionCondition::linearize(VectorView point, Residuals& residuals) {
  Simulation(*record_, unit_lag_, point)
      .linearize(Simulation::Edges::minimax, point.size(), residuals);
  add_work(record_->readings.size() * (1 + record_->coordinate_count()));
}

void RecursionCondition::linearize_all(VectorView point, Residuals& residuals) {
  Simulation(*record_, unit_lag_, point)
      .linearize(Simulation::Edges::least_squares, point.size(), residuals);
  add_work(record_->readings.size() * (1 + record_->coordinate_count()));
}

std::size_t RecursionCondition::count_misses(VectorView point, std::size_t /*allowed*/) {
  return misses_within(point, Vector(point.size()));
}

std::size_t RecursionCondition::count_misses_on(const Box& box, std::size_t /*allowed*/) {
  Vector point;
  Vector radii;
  for (const Interval side : box)
    radii.push_back(expression::radius_about(side, point.emplace_back(side.midpoint())));
  return misses_within(point, radii);
}

std::size_t RecursionCondition::misses_within(VectorView point, VectorView radii) {
  add_work(record_->readings.size() * (1 + record_->order));
  return Simulation(*record_, unit_lag_, point).is_feasible(radii) ? 0 : no_sample;
}

}  // namespace hullfit::search::output_error
