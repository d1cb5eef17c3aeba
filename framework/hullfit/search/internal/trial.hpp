#pragma once

#include <hullfit/search/task.hpp>

namespace hullfit::search {

/// The conditions near one point, less the worst samples that outliers allow for.
struct Trial {
  Vector point;
  /// Those that count. Constraints are in units of `scale`, like the errors.
  Residuals residuals;
  /// For each coordinate, about the step that moves some error by its bound.
  Vector scale;
  /// The largest error over its bound; infinite if something has no value.
  double level = infinity;
  /// The most by which a constraint is broken.
  double breach = 0;
  /// Of the errors and the breaches.
  double squares = infinity;

  VectorView gradient(std::size_t row) const {
    return VectorView(residuals.gradients).subspan(row * point.size(), point.size());
  }
  bool seems_feasible() const;
  /// What a search for a feasible point brings down.
  double merit() const;
};

/// Makes trials, in ordinary arithmetic.
class Trials {
 public:
  enum class Rows : std::uint8_t { in_use, all };

  /// The task must outlive it.
  explicit Trials(const Task& task);

  /// The hull of the task's cells, less their last bits, which may be outward rounding.
  const Box& limits() const { return limits_; }

  /// First moves the point within the limits and onto the equalities.
  Trial at(Vector point, Rows rows = Rows::in_use);
  /// The one of these samples with the largest error.
  std::size_t worst_of(const SampleList& samples, const Vector& point);

  std::size_t work() const { return work_; }

 private:
  Residuals linearize(const Vector& point, Rows rows = Rows::in_use);
  Vector scale_at(const Vector& point, const Residuals& residuals) const;
  void drop_outliers(Residuals& residuals, std::size_t n) const;
  /// One Newton step. False if none is needed or possible.
  bool step_onto_equalities(Trial& trial) const;

  const Task& task_;
  Box limits_;
  std::size_t work_ = 0;
};

}  // namespace hullfit::search
