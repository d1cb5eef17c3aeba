#pragma once

#include <hullfit/model/model.hpp>
#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/set.hpp>
#include <string>
#include <vector>

namespace hullfit::analysis {

/// A quantity computed from the parameters, such as a gain or a time constant.
class Derived {
 public:
  /// Throws `InputError` if the expression names anything but parameters and the model's constants.
  Derived(const model::Named<model::Source>& definition, const model::Model& model);
  Derived(const model::Named<model::Source>& definition,
          const std::vector<std::string>& parameters);

  const std::string& name() const { return name_; }

  struct Bound {
    Interval range;
    /// A sentence that says how far off the range may be; empty if that is 1% of it at most.
    std::string doubt;
  };
  /// Holds its every value over a set that is not empty. For an affine expression, a ratio of two,
  /// or a function of one such, the set's support gives it. Any other is searched for.
  Bound bound(const Set& set, const Context& context = {}) const;
  Interval over(const Set& set) const { return bound(set).range; }
  /// Its value at one point; NaN where it has none.
  double at(VectorView point) const;

  /// What lets it run off to infinity over a set.
  struct Cause {
    /// A clause that quotes the user's own text.
    std::string words;
    bool is_denominator = false;
  };
  /// Only for a set over which it is not bounded.
  Cause why_unbounded(const Set& set) const;

 private:
  std::string name_;
  model::Source source_;
  expression::Expression expression_;
};

}  // namespace hullfit::analysis
