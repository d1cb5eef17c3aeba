#pragma once

// What functions f(θ, x) take while θ runs over a set, for many x in turn.

#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/function.hpp>
#include <hullfit/sdk/set.hpp>
#include <memory>

namespace hullfit::search {

class CellTree;

/// Convex cells around a set, which queries refine where they need to and leave for later ones.
/// They are made at the first query that the set's known points do not answer. Copies share them.
class Atlas {
 public:
  /// The set must outlive it.
  explicit Atlas(const Set& set, const Context& context = {});

  const Set& set() const;

  /// Queries add at most about this much work from now on, in a `Search`'s units.
  void limit_work(std::size_t budget);

 private:
  friend class Images;
  friend class PavingSet;
  CellTree& tree() const;
  /// The tree's work at which a query that starts now must stop making cells.
  std::size_t work_limit() const;

  struct State;
  std::shared_ptr<State> state_;
};

/// Over each cell of an atlas a function is an affine form with a proved remainder, which a
/// certified LP bounds. Only the cells that decide an answer are halved.
///
/// Every answer is an outer one, and leaves out the θ at which a function has no value. It is
/// `settled` if the remainders and the cells' looseness are down to about 1% of its width; that is
/// an estimate, whereas `range_over` gives a proof. A query takes microseconds on a set over which
/// the functions are nearly affine, and has a fixed limit on its work.
class Images {
 public:
  Images(Atlas atlas, const std::vector<Function>& functions, std::size_t input_count);
  Images(Images&&) noexcept;
  Images& operator=(Images&&) noexcept;
  ~Images();

  struct Range {
    /// Empty if the function has no value on the set.
    Interval outer;
    bool is_settled = false;
    /// It has no value at some known point of the set.
    bool has_hole = false;
  };
  /// Over the set and a bounded box of inputs. The caller will widen it by `added_width` in all,
  /// which counts towards its width.
  Range range(std::size_t function, const Box& inputs, double added_width = 0);
  /// The same for one of very many rows. The atlas remembers what earlier ones showed, so a row
  /// near those is quick, and its range may differ from `range`'s by half a percent of the width.
  Range range_at_row(std::size_t function, const Box& inputs, double added_width = 0);

  /// False only if no θ and no inputs of the box put every function in its target together.
  bool may_reach(const Box& targets, const Box& inputs);

  struct Preimage {
    /// In order and apart.
    std::vector<Interval> pieces;
    bool is_settled = true;
  };
  /// The values of one input, within its interval, at which that may be so.
  Preimage preimage(const Box& targets, const Box& inputs, std::size_t open_input);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace hullfit::search
