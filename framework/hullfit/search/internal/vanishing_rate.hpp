#pragma once

#include "function_rows.hpp"
#include "split_form.hpp"

namespace hullfit::search {

/// Whether some samples are proved to conflict over a box of which one side ends at zero, whatever
/// the linear parameters are. `forms` has each output's.
///
/// As a rate ν goes to zero, a term a·φ(ν) often vanishes or merges with another, as in
/// a·exp(−ν·x) + c. Then a can grow without end, and no cut that is linear in it rules the box out.
/// But a·φ(ν) = a·φ(0) + (a·ν)·slope. With a·ν as one more unknown, that is a linear problem with
/// uncertain regressors, and they close in as the box does.
bool conflicts_near_zero(const FunctionRows& rows, const std::vector<const SplitForm*>& forms,
                         const std::vector<std::size_t>& samples, const Box& box, std::size_t rate);

}  // namespace hullfit::search
