#include <hullfit/sdk/cover.hpp>
#include <hullfit/search/output_error.hpp>
#include <hullfit/search/set_task.hpp>
#include <map>
#include <stdexcept>
#include <utility>

#include "internal/box_groups.hpp"
#include "internal/convex_set_condition.hpp"
#include "internal/telling_samples.hpp"

namespace hullfit::search {
namespace {

/// A condition starts with this many of the samples that shape the set.
constexpr std::size_t samples_to_start_with = 32;
/// A search starts from at most this many cells of a set.
constexpr std::size_t most_starting_cells = 32;

/// A condition of an earlier problem. Its samples are not the task's, and it has its own outliers.
class EarlierCondition final : public Condition {
 public:
  EarlierCondition(std::shared_ptr<Condition> inner, std::size_t outliers)
      : inner_(std::move(inner)), outliers_(outliers) {}

  std::vector<std::size_t> nonlinear_coordinates() const override {
    return inner_->nonlinear_coordinates();
  }

  SampleList relax(const Box& box) override {
    const SampleList missed = inner_->relax(box);
    count_work();
    const bool is_empty =
        missed.size() > outliers_ || (!missed.empty() && missed.back() == no_sample);
    return is_empty ? SampleList{no_sample} : SampleList();
  }

  void separate(VectorView point, const SampleList& /*left_out*/, std::vector<Cut>& cuts) override {
    std::vector<Cut> own;
    inner_->separate(point, {}, own);
    count_work();
    for (Cut& cut : own) {
      if (std::exchange(cut.sample, no_sample) == no_sample || outliers_ == 0)
        cuts.push_back(std::move(cut));
    }
  }

  double looseness(VectorView point, const std::vector<std::size_t>& sources,
                   Vector& blame) override {
    const double found = inner_->looseness(point, sources, blame);
    count_work();
    return found;
  }

  /// Its errors become constraints, since they are no errors of the new fit.
  void linearize(VectorView point, Residuals& residuals) override {
    Residuals own;
    inner_->linearize(point, own);
    count_work();
    const SampleList excused = worst_samples(own);
    for (std::size_t i = 0; i < own.rows.size(); ++i) {
      const auto [kind, value, sample] = own.rows[i];
      if (std::ranges::count(excused, sample) > 0) continue;
      const auto append = [&](Residual row, double sign) {
        residuals.rows.push_back(row);
        for (std::size_t j = 0; j < point.size(); ++j)
          residuals.gradients.push_back(sign * own.gradients[i * point.size() + j]);
      };
      if (kind != Residual::Kind::within_one) {
        append({kind, value}, 1);
        continue;
      }
      for (const double sign : {1.0, -1.0})
        append({Residual::Kind::at_most_zero, sign * value - 1}, sign);
    }
  }

  std::size_t count_misses(VectorView point, std::size_t /*allowed*/) override {
    return verdict(inner_->count_misses(point, outliers_));
  }

  std::size_t count_misses_on(const Box& box, std::size_t /*allowed*/) override {
    return verdict(inner_->count_misses_on(box, outliers_));
  }

  const Function* equality() const override { return inner_->equality(); }

 private:
  void count_work() { add_work(inner_->work() - work()); }

  std::size_t verdict(std::size_t misses) {
    count_work();
    return misses <= outliers_ ? 0 : no_sample;
  }

  SampleList worst_samples(const Residuals& residuals) const {
    if (outliers_ == 0) return {};
    std::map<std::size_t, double> errors;
    for (const auto& [kind, value, sample] : residuals.rows) {
      if (sample != no_sample)
        errors[sample] = std::isnan(value) ? infinity : std::max(errors[sample], std::abs(value));
    }
    SampleList samples;
    for (const auto& entry : errors) samples.push_back(entry.first);
    std::ranges::stable_sort(samples, std::greater<>(), [&](std::size_t k) { return errors[k]; });
    samples.resize(std::min(samples.size(), outliers_));
    return samples;
  }

  std::shared_ptr<Condition> inner_;
  std::size_t outliers_;
};

/// The parts of a task's cells within some boxes of its parameters.
void confine(Task& task, const std::vector<Box>& boxes) {
  const std::size_t share = most_starting_cells / std::max<std::size_t>(task.cells.size(), 1);
  std::vector<Cell> parts;
  for (const Box& box : merged(boxes, std::max<std::size_t>(share, 1))) {
    for (Cell cell : task.cells) {
      if (!touch(cell.box, box)) continue;
      for (std::size_t j = 0; j < box.size(); ++j) cell.box[j] = intersect(cell.box[j], box[j]);
      parts.push_back(std::move(cell));
    }
  }
  task.cells = std::move(parts);
}

/// With uncertain regressors the cuts are exact only where each parameter has one sign.
void split_by_sign(Task& task, const Problem& problem) {
  for (std::size_t j = 0; j < problem.regressor_bounds().size(); ++j) {
    if (problem.regressor_bounds()[j].is_zero() || task.cells.size() > most_starting_cells)
      continue;
    for (std::size_t i = 0, count = task.cells.size(); i < count; ++i) {
      if (const Interval side = task.cells[i].box[j]; side.lower >= 0 || side.upper <= 0) continue;
      task.cells.push_back(task.cells[i]);
      task.cells[i].box[j].upper = task.cells.back().box[j].lower = 0;
    }
  }
}

std::vector<Box> boxes_around(const Set& set) {
  if (is_empty(set.bounds())) return {};
  if (const FeasibleCells* feasible = feasible_cells_of(set)) return feasible->cells;
  const auto* cover = static_cast<const std::vector<ConvexCell>*>(set.extension(cover_extension));
  if (cover == nullptr) return {set.bounds()};
  std::vector<Box> boxes;
  for (const ConvexCell& cell : *cover) {
    if (cell.box.size() != set.dimension())
      throw std::runtime_error("a cell of the set's cover has the wrong size");
    if (Box box = intersect(cell.box, set.bounds()); !is_empty(box))
      boxes.push_back(std::move(box));
  }
  return boxes;
}

}  // namespace

const FeasibleCells* feasible_cells_of(const Set& set) {
  const auto* feasible = static_cast<const FeasibleCells*>(set.extension(feasible_cells_extension));
  if (feasible == nullptr || !feasible->problem.noise_bound()) return nullptr;
  const auto is_wrong = [&](const auto& each) { return each.size() != set.dimension(); };
  if (is_wrong(feasible->problem.prior()) || std::ranges::any_of(feasible->cells, is_wrong) ||
      std::ranges::any_of(feasible->points, is_wrong)) {
    throw std::runtime_error("the set's feasible cells have the wrong size");
  }
  return missing_prior(feasible->problem) ? nullptr : feasible;
}

Task task_of(const FeasibleCells& feasible, const Context& context) {
  Task task = task_of(feasible.problem, context);
  if (task.cells.empty()) return task;
  // Its own cells may be those of its prior, which these have taken in already.
  for (const Cell& cell : task.cells)
    task.cells.front().box = hull(task.cells.front().box, cell.box);
  task.cells = {{task.cells.front().box}};
  confine(task, feasible.cells);
  if (feasible.problem.output_error()) return task;
  split_by_sign(task, feasible.problem);
  const SampleList samples =
      telling_samples(feasible.problem, feasible.points, samples_to_start_with);
  for (const auto& condition : task.conditions) condition->take_on(samples);
  return task;
}

Task task_over(const Set& set, const Function* focus, const Context& context) {
  if (const FeasibleCells* feasible = feasible_cells_of(set)) return task_of(*feasible, context);
  Task task{{{set.bounds()}}};
  confine(task, boxes_around(set));
  if (!task.cells.empty()) add_convex_set(task, {std::shared_ptr<const Set>(), &set}, focus);
  return task;
}

void add_prior(Task& task, const std::shared_ptr<const Set>& prior, const Context& context) {
  confine(task, boxes_around(*prior));
  if (task.cells.empty()) return;
  const FeasibleCells* feasible = feasible_cells_of(*prior);
  if (feasible == nullptr) return add_convex_set(task, prior);
  if (feasible->problem.output_error()) {
    // A task of its own would have coordinates for which this one has no place.
    const Problem& earlier = feasible->problem;
    Conditions conditions{output_error_condition(earlier, task)};
    for (const Constraint& each : earlier.constraints())
      conditions.push_back(constraint_condition(each, earlier.prior()));
    for (const auto& condition : conditions)
      task.conditions.push_back(std::make_shared<EarlierCondition>(condition, 0));
    if (earlier.prior_set()) add_prior(task, earlier.prior_set(), context);
    return;
  }
  const Task earlier = task_of(*feasible, context);
  for (const auto& condition : earlier.conditions)
    task.conditions.push_back(std::make_shared<EarlierCondition>(condition, earlier.outliers));
  if (earlier.outliers > 0) add_polyhedron(task, prior);
}

}  // namespace hullfit::search
