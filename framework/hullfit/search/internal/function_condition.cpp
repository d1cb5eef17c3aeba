// The condition of a model's rows, or of a constraint.

#include <hullfit/expression/function.hpp>
#include <hullfit/search/task.hpp>
#include <numeric>

#include "row_relaxation.hpp"
#include "sample_pool.hpp"

namespace hullfit::search {
namespace {

/// How many of the worst rows at a point share in the blame.
constexpr std::size_t worst_suspects = 3;

class FunctionCondition final : public Condition {
 public:
  FunctionCondition(FunctionRows rows, const Box& prior, const Context& context)
      : rows_(std::move(rows)),
        relaxation_(rows_, expression::linear_parameters(rows_.functions, prior)),
        points_(rows_),
        pool_(rows_, prior.size(), context),
        context_(context) {}

  std::vector<std::size_t> nonlinear_coordinates() const override {
    return relaxation_.nonlinear_parameters();
  }

  SampleList relax(const Box& box) override {
    SampleList missed = relaxation_.relax(box, pool_.samples());
    count_work();
    return missed;
  }

  void separate(VectorView point, const SampleList& left_out, std::vector<Cut>& cuts) override {
    relaxation_.separate(point, left_out, cuts);
    count_work();
  }

  double looseness(VectorView point, const std::vector<std::size_t>& sources,
                   Vector& blame) override {
    std::vector<std::size_t> suspects = worst_rows(point);
    suspects.insert(suspects.end(), sources.begin(), sources.end());
    const double looseness = relaxation_.looseness(point, std::move(suspects), blame);
    count_work();
    if (!rows_.is_constraint()) return looseness;
    // A constraint has no unit. It is loose if the cuts let through a point that breaks it.
    const double value = points_.residual(0, point, {});
    const bool holds = rows_.kind == Residual::Kind::zero ? value == 0 : value <= 0;
    return holds || nonlinear_coordinates().empty() ? 0 : 1;
  }

  void linearize(VectorView point, Residuals& residuals) override {
    append_rows(pool_.samples(), point, residuals);
  }

  void linearize_all(VectorView point, Residuals& residuals) override {
    SampleList all(rows_.sample_count());
    std::iota(all.begin(), all.end(), 0);
    append_rows(all, point, residuals);
  }

  std::size_t count_misses(VectorView point, std::size_t allowed) override {
    Box box(point.size());
    std::ranges::transform(point, box.begin(), expression::point);
    return count_misses_on(box, allowed);
  }

  std::size_t count_misses_on(const Box& box, std::size_t allowed) override {
    if (rows_.is_constraint()) {
      // The slower arithmetic is exact where it can be, which a point on the edge needs.
      const expression::Image image = expression::image_of(rows_.functions.front(), box);
      add_work(4 * rows_.functions.front().steps.size());
      const bool holds = image.defined == expression::Defined::everywhere &&
                         image.range.upper <= 0 &&
                         (rows_.kind != Residual::Kind::zero || image.range.lower == 0);
      return holds ? 0 : no_sample;
    }
    const std::size_t misses = pool_.count_misses(box, allowed);
    count_work();
    return misses;
  }

  SampleList samples_in_use() const override {
    if (rows_.is_constraint()) return {};
    SampleList samples = pool_.samples();
    std::ranges::sort(samples);
    return samples;
  }

  void take_on(const SampleList& samples) override {
    if (rows_.is_constraint()) return;
    for (const std::size_t sample : samples) pool_.take_on(sample);
  }

  const Function* equality() const override {
    return rows_.kind == Residual::Kind::zero ? &rows_.functions.front() : nullptr;
  }

 private:
  void append_rows(const std::vector<std::size_t>& samples, VectorView point,
                   Residuals& residuals) {
    const std::size_t n = point.size();
    const std::size_t outputs = rows_.output_count();
    const std::size_t first = residuals.rows.size();
    residuals.rows.resize(first + samples.size() * outputs);
    residuals.gradients.resize(residuals.rows.size() * n);
    const auto fill_block = [&](std::size_t block, RowPoints& points) {
      for (std::size_t k = block * block_size;
           k < std::min(samples.size(), (block + 1) * block_size); ++k) {
        for (std::size_t i = 0; i < outputs; ++i) {
          const std::size_t place = first + k * outputs + i;
          const double value = points.residual(samples[k] * outputs + i, point,
                                               {&residuals.gradients[place * n], n});
          residuals.rows[place] = {rows_.kind, value, rows_.name_of(samples[k])};
        }
      }
    };
    if (samples.size() <= block_size) {
      fill_block(0, points_);
      return count_work();
    }
    std::vector<std::size_t> work((samples.size() + block_size - 1) / block_size);
    context_.parallel_for(work.size(), [&](std::size_t block) {
      RowPoints points(rows_);
      fill_block(block, points);
      work[block] = points.work();
    });
    for (const std::size_t amount : work) add_work(amount);
  }

  void count_work() {
    const std::size_t done = relaxation_.work() + points_.work() + pool_.work();
    add_work(done - counted_work_);
    counted_work_ = done;
  }

  std::vector<std::size_t> worst_rows(VectorView point) {
    std::vector<std::pair<double, std::size_t>> errors;
    errors.reserve(pool_.samples().size() * rows_.output_count());
    for (const std::size_t sample : pool_.samples()) {
      for (std::size_t i = 0; i < rows_.output_count(); ++i) {
        const std::size_t row = sample * rows_.output_count() + i;
        const double size = std::abs(points_.residual(row, point, {}));
        errors.emplace_back(std::isnan(size) ? infinity : size, row);
      }
    }
    std::ranges::sort(errors, std::greater<>());
    std::vector<std::size_t> rows;
    // Past the outliers, whose errors no split would mend.
    for (std::size_t i = rows_.outliers; i < errors.size() && rows.size() < worst_suspects; ++i)
      rows.push_back(errors[i].second);
    return rows;
  }

  FunctionRows rows_;
  RowRelaxation relaxation_;
  RowPoints points_;
  SamplePool pool_;
  Context context_;
  std::size_t counted_work_ = 0;
};

}  // namespace

std::shared_ptr<Condition> model_condition(const Problem& problem, const Box& prior,
                                           const Context& context) {
  return std::make_shared<FunctionCondition>(FunctionRows::of(problem), prior, context);
}

std::shared_ptr<Condition> constraint_condition(const Constraint& constraint, const Box& prior) {
  return std::make_shared<FunctionCondition>(FunctionRows::of(constraint), prior, Context());
}

}  // namespace hullfit::search
