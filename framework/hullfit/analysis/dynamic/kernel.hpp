#pragma once

// Proved bounds on a convolution of sizes, at a cost that hardly grows with the kernel's length.

#include <hullfit/sdk/geometry.hpp>

namespace hullfit::analysis {

/// A sequence of sizes that grows at its end.
class Sizes {
 public:
  void push(double size);
  void clear();
  std::size_t count() const { return values_.size(); }

 private:
  friend class Kernel;

  Vector values_;
  /// The greatest of each block.
  Vector peaks_;
};

/// Weights by lag, none negative.
class Kernel {
 public:
  Kernel() = default;
  explicit Kernel(Vector weights);

  /// An upper bound on Σ weight(lag)·size(step − lag), over the sizes there are. Those before
  /// `step` must all be there. Steps are asked in order, from 0 for each new sequence.
  double apply(const Sizes& sizes, std::size_t step);

 private:
  Vector weights_;
  /// By distance in blocks: the most weight that one whole block can get.
  Vector block_weights_;
  /// What the earlier blocks give to the present one.
  double far_ = 0;
};

}  // namespace hullfit::analysis
