#pragma once

#include <cstddef>
#include <cstdint>
#include <hullfit/sdk/function.hpp>
#include <memory>
#include <vector>

namespace hullfit::search {

/// Stands for the sample of something that must always hold, which no outlier excuses.
inline constexpr std::size_t no_sample = SIZE_MAX;

/// Samples, in increasing order.
using SampleList = std::vector<std::size_t>;

/// normal·θ ≤ offset, exactly, for every θ of a box that explains one sample.
struct Cut {
  Vector normal;
  double offset = 0;
  std::size_t sample = no_sample;
  /// The condition's own name for what the cut came from.
  std::size_t source = 0;
};

/// One requirement near a point, in ordinary arithmetic: v(θ + d) ≈ value + gradient·d.
struct Residual {
  enum class Kind : std::uint8_t {
    /// |v| ≤ 1: an error over its bound.
    within_one,
    at_most_zero,
    zero,
  };

  Kind kind = Kind::within_one;
  /// NaN where there is none.
  double value = 0;
  std::size_t sample = no_sample;
};

struct Residuals {
  std::vector<Residual> rows;
  /// Row after row.
  Vector gradients;
};

/// Something that feasible points satisfy: a model's rows, some constraints, a prior set. A
/// `Search` composes several. Truth rests on `relax`, `separate` and `count_misses` alone; the rest
/// only guides it.
///
/// A condition with many rows may work on a few, since that only widens the set, and take on more
/// whenever `count_misses` finds that they matter. Use one from one thread at a time.
class Condition {
 public:
  virtual ~Condition() = default;

  /// The coordinates over which the cuts are not exact, so that splitting them helps.
  virtual std::vector<std::size_t> nonlinear_coordinates() const = 0;

  /// Prepares the cuts for a box, of which only the other coordinates may be unbounded. Returns
  /// samples that no point of it explains, with `no_sample` last if it has no feasible point at
  /// all.
  virtual SampleList relax(const Box& box) = 0;
  /// Appends a few cuts for that box, those that the point breaks most, and none of `left_out`.
  virtual void separate(VectorView point, const SampleList& left_out, std::vector<Cut>& cuts) = 0;
  /// How far the cuts for that box may be from the truth near a point of it, in units of the noise
  /// bound. Adds to `blame` how much of that each coordinate's width causes. `sources` are those of
  /// the cuts that matter, and may be empty.
  virtual double looseness(VectorView point, const std::vector<std::size_t>& sources,
                           Vector& blame) = 0;

  /// Appends the rows that it works on.
  virtual void linearize(VectorView point, Residuals& residuals) = 0;
  /// The same for every row. Default: it works on them all.
  virtual void linearize_all(VectorView point, Residuals& residuals) {
    linearize(point, residuals);
  }
  /// How many of all the samples are not proved to be explained at the point; `no_sample` if
  /// something that must always hold is not proved. It may stop counting past `allowed`.
  virtual std::size_t count_misses(VectorView point, std::size_t allowed) = 0;
  /// The same for every point of a tiny box. Default: nothing is proved.
  virtual std::size_t count_misses_on(const Box& /*box*/, std::size_t /*allowed*/) {
    return no_sample;
  }
  /// g, if the condition is g(θ) = 0. Few doubles meet one, so the search proves that a tiny box
  /// holds a point that meets them all. Default: null.
  virtual const Function* equality() const { return nullptr; }
  /// The samples that it works on. Default: none.
  virtual SampleList samples_in_use() const { return {}; }
  /// Makes it work on these too.
  virtual void take_on(const SampleList& /*samples*/) {}

  /// The work done so far. A unit is about ten arithmetic operations.
  std::size_t work() const { return work_; }

 protected:
  void add_work(std::size_t amount) { work_ += amount; }

 private:
  std::size_t work_ = 0;
};

using Conditions = std::vector<std::shared_ptr<Condition>>;

}  // namespace hullfit::search
