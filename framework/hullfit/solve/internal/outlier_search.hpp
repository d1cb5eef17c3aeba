#pragma once

#include <set>

#include "sample_program.hpp"

namespace hullfit::solve {

/// The exact search over all θ that satisfy all but q samples. Such a θ either satisfies the
/// samples of an LP's basis, and obeys its bound, or breaks one of them; the search branches on
/// which, to depth q. It visits up to about C(q + n, n) bases.
class OutlierSearch {
 public:
  /// The premises must outlive it.
  OutlierSearch(const Premises& premises, Scope scope, std::size_t outliers);
  OutlierSearch(const OutlierSearch&) = delete;
  OutlierSearch& operator=(const OutlierSearch&) = delete;

  struct Query {
    /// Empty if any point of the set will do.
    Vector direction;
    /// Only points that explain this sample count.
    std::optional<std::size_t> explained;
    /// The LPs that it may still take.
    std::size_t budget = 0;

    /// In: a value that need not be bettered. Out: if finished, a proved bound as well.
    double best = -infinity;
    /// A point that attains `best`, if it was raised to a finite value or there is no direction.
    Vector point;
    bool finished = true;
    /// An LP had an optimum or a conflict that could not be proved, so `best` may be too high.
    bool lacks_proof = false;
  };

  void run(Query& query);

 private:
  /// One LP's verdict: a bound for every θ that satisfies `samples`.
  struct Verdict {
    double bound = 0;
    /// Without those that the branch must keep.
    SampleList samples;
    Vector point;
  };

  Verdict judge(Query& query, bool thorough);
  bool can_be_pruned(Query& query, Verdict verdict, std::size_t depth);
  void explore(Query& query, std::size_t depth);

  const Premises& premises_;
  Scope scope_;
  std::size_t outliers_;
  /// Nothing after an exception, which may leave samples set aside.
  std::optional<SampleProgram> program_;
  Vector objective_;
  /// Samples that the present branch may not set aside.
  std::set<std::size_t> kept_;
};

}  // namespace hullfit::solve
