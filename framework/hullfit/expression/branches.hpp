#pragma once

#include <array>
#include <hullfit/expression/interval.hpp>

namespace hullfit::expression {

/// A few intervals that together hold every value of an expression; none if it has no value. Unlike
/// one interval, they keep the gap that a pole or a jump leaves. An arithmetic for `evaluate`.
class Branches {
 public:
  Branches() = default;
  explicit Branches(Interval values) { add(values); }

  void add(Interval values);
  bool meets(Interval values) const;
  Interval hull() const;

  const Interval* begin() const { return parts_.data(); }
  const Interval* end() const { return parts_.data() + count_; }

 private:
  std::array<Interval, 4> parts_;
  std::size_t count_ = 0;
};

Branches apply(Operation operation, const Branches& a);
Branches apply(Operation operation, const Branches& a, const Branches& b);

/// Of a function, over a box of parameters and one of inputs.
Branches branches_of(const Function& function, const Box& parameters, const Box& inputs);

}  // namespace hullfit::expression
