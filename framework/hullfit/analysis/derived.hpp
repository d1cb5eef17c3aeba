#pragma once

#include <hullfit/model/spec.hpp>
#include <hullfit/sdk/set.hpp>
#include <string>
#include <vector>

namespace hullfit::analysis {

/// A quantity computed from the parameters, such as a gain or a time constant.
class Derived {
 public:
  /// Throws `InputError` if the expression names anything but parameters.
  Derived(const model::Named<model::Source>& definition,
          const std::vector<std::string>& parameters);

  const std::string& name() const { return name_; }

  /// Holds its every value over a set that is not empty. It is as tight as the set's support for an
  /// affine expression or a ratio of two; such parts of any other are bounded so, and combined by
  /// interval arithmetic.
  Interval over(const Set& set) const;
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
