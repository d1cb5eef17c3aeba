// The condition of a model's rows, or of a constraint.

#include <hullfit/expression/function.hpp>
#include <hullfit/search/task.hpp>
#include <numeric>

#include "row_points.hpp"
#include "row_relaxation.hpp"

namespace hullfit::search {
namespace {

/// Samples are judged in blocks of this many, on any threads.
constexpr std::size_t block_size = 8192;
/// The work starts from this many evenly spaced samples, and more for each parameter and outlier.
constexpr std::size_t least_samples_in_use = 24;
constexpr std::size_t samples_per_parameter = 2;
/// The record is cut into this many stretches, and the worst sample of each may be taken on.
constexpr std::size_t stretch_count = 16;
/// How many of the worst rows at a point share in the blame.
constexpr std::size_t worst_suspects = 3;

struct Judged {
  double size = 0;
  std::size_t sample = no_sample;
};

/// What some samples say of a point.
struct Tally {
  std::size_t misses = 0;
  /// The largest error of the samples in use that are explained.
  double worst_in_use = 0;
  /// By stretch, the worst sample that is not in use.
  std::vector<Judged> worst{stretch_count};

  void add(const Tally& other) {
    misses += other.misses;
    worst_in_use = std::max(worst_in_use, other.worst_in_use);
    for (std::size_t i = 0; i < stretch_count; ++i) {
      if (other.worst[i].size > worst[i].size) worst[i] = other.worst[i];
    }
  }
};

class FunctionCondition final : public Condition {
 public:
  FunctionCondition(FunctionRows rows, const Box& prior, const Context& context)
      : rows_(std::move(rows)),
        relaxation_(rows_, expression::linear_parameters(rows_.functions, prior)),
        points_(rows_),
        context_(context),
        is_in_use_(rows_.sample_count()) {
    const std::size_t count = rows_.sample_count();
    const std::size_t wanted = least_samples_in_use + samples_per_parameter * prior.size() *
                                                          (std::min(rows_.outliers, count) + 1);
    const std::size_t taken = std::min(count, wanted);
    for (std::size_t i = 0; i < taken; ++i)
      use(i * (count - 1) / std::max<std::size_t>(taken - 1, 1));
  }

  std::vector<std::size_t> nonlinear_coordinates() const override {
    return relaxation_.nonlinear_parameters();
  }

  SampleList relax(const Box& box) override {
    SampleList missed = relaxation_.relax(box, in_use_);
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
    append_rows(in_use_, point, residuals);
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
    const Tally tally = tally_of(box);
    // Where the point passes, those that would decide its depth are still taken on.
    const double threshold = tally.misses > allowed ? 1 : tally.worst_in_use;
    const Judged worst = std::ranges::max(tally.worst, {}, &Judged::size);
    for (const Judged& each : tally.worst) {
      if (each.size >= threshold && each.sample != no_sample &&
          (tally.misses > allowed || each.sample == worst.sample))
        use(each.sample);
    }
    return tally.misses;
  }

  SampleList samples_in_use() const override {
    if (rows_.is_constraint()) return {};
    SampleList samples = in_use_;
    std::ranges::sort(samples);
    return samples;
  }

  void take_on(const SampleList& samples) override {
    if (rows_.is_constraint()) return;
    for (const std::size_t sample : samples) use(sample);
  }

  const Function* equality() const override {
    return rows_.kind == Residual::Kind::zero ? &rows_.functions.front() : nullptr;
  }

 private:
  void use(std::size_t sample) {
    if (!is_in_use_.at(sample)) in_use_.push_back(sample);
    is_in_use_[sample] = true;
  }

  void append_rows(const std::vector<std::size_t>& samples, VectorView point,
                   Residuals& residuals) {
    const std::size_t n = point.size();
    std::size_t place = residuals.gradients.size();
    residuals.gradients.resize(place + samples.size() * rows_.output_count() * n);
    residuals.rows.reserve(residuals.gradients.size() / n);
    for (const std::size_t sample : samples) {
      for (std::size_t i = 0; i < rows_.output_count(); ++i, place += n) {
        const double value = points_.residual(sample * rows_.output_count() + i, point,
                                              {&residuals.gradients[place], n});
        residuals.rows.push_back({rows_.kind, value, rows_.name_of(sample)});
      }
    }
    count_work();
  }

  void count_work() {
    const std::size_t done = relaxation_.work() + points_.work();
    add_work(done - counted_work_);
    counted_work_ = done;
  }

  std::vector<std::size_t> worst_rows(VectorView point) {
    std::vector<std::pair<double, std::size_t>> errors;
    errors.reserve(in_use_.size() * rows_.output_count());
    for (const std::size_t sample : in_use_) {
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

  Tally tally_of(const Box& box) {
    const std::size_t count = rows_.sample_count();
    const std::size_t stretch = count / stretch_count + 1;
    std::vector<Tally> tallies((count + block_size - 1) / block_size);
    std::vector<std::size_t> work(tallies.size());
    const auto judge_block = [&](std::size_t block, RowPoints& points) {
      Tally& tally = tallies[block];
      points.set_box(box);
      for (std::size_t k = block * block_size; k < std::min(count, (block + 1) * block_size); ++k) {
        const RowPoints::Verdict verdict = points.judge(k);
        if (!verdict.is_proved) ++tally.misses;
        if (is_in_use_[k]) {
          if (verdict.is_proved) tally.worst_in_use = std::max(tally.worst_in_use, verdict.size);
          continue;
        }
        const double size = verdict.is_proved ? verdict.size : std::max(verdict.size, 1.0);
        if (Judged& worst = tally.worst[k / stretch]; size > worst.size) worst = {size, k};
      }
    };
    if (tallies.size() == 1) {
      judge_block(0, points_);
    } else {
      context_.parallel_for(tallies.size(), [&](std::size_t block) {
        RowPoints points(rows_);
        judge_block(block, points);
        work[block] = points.work();
      });
    }
    count_work();
    for (std::size_t block = 1; block < tallies.size(); ++block) tallies[0].add(tallies[block]);
    for (const std::size_t amount : work) add_work(amount);
    return tallies[0];
  }

  FunctionRows rows_;
  RowRelaxation relaxation_;
  RowPoints points_;
  Context context_;
  std::vector<std::size_t> in_use_;
  std::vector<bool> is_in_use_;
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
