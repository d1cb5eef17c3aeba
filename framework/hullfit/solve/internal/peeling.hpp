#pragma once

// Outer bounds with many outliers. Of q + 1 disjoint groups of samples one is clean, so the weakest
// of their bounds holds. Peeling makes each group as strong as it can be: it solves the LP, sets
// its basis or its conflict aside, and repeats.

#include "sample_program.hpp"

namespace hullfit::solve {

/// A section of the θ that meet all but q samples, from groups of evenly spread ones; or nothing.
/// It is wide, but needs neither chords nor an earlier bound.
std::optional<Section> section_by_groups(const Premises& premises, std::size_t outliers);

/// A proved bound on direction·θ over those θ in the scope, for each direction; −∞ if there is no
/// θ.
/// A group that beats the direction's target gives back the samples that it can spare, which leaves
/// them to later groups. A target may be −∞.
Vector peeled_bounds(const Premises& premises, const Scope& scope, std::size_t outliers,
                     const Matrix& directions, const Vector& targets);

}  // namespace hullfit::solve
