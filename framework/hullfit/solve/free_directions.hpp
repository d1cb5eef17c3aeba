#pragma once

// Directions along which a set does not change. A finite bound on an unbounded set rests on such a
// direction being exact, so nothing here uses a tolerance to decide. A list of directions is always
// in *echelon form*: each has an entry, its pivot, where all the others are zero.

#include <hullfit/sdk/context.hpp>
#include <hullfit/sdk/problem.hpp>
#include <hullfit/solve/frame.hpp>
#include <optional>

namespace hullfit::solve {

/// Vectors v that move only the listed parameters, with X·v = 0 proved for the numbers as typed.
/// Each comes within a box, which is a point where doubles can hold it.
std::vector<Box> null_directions(const Problem& problem, const std::vector<std::size_t>& parameters,
                                 const Context& context = {});

/// Fills in the `null_directions` of a frame made from this problem's regressors, leaving the
/// uncertain ones alone. If they account for all its free axes, they replace them.
void prove_free_axes(Frame& frame, const Problem& problem, const Context& context = {});

std::vector<Box> as_boxes(const Matrix& directions);
/// Nothing unless the box is a point.
std::optional<Vector> as_point(const Box& direction);

/// Whether normal·v is exactly zero for the v in the box.
bool is_orthogonal(VectorView normal, const Box& direction);

/// A pivot for each direction; nothing if they are not in echelon form.
std::optional<std::vector<std::size_t>> pivots_of(const std::vector<Box>& directions);

/// A vector that is exactly orthogonal to all the directions. Its entries besides the pivots are
/// those of `normal`, rounded to as many bits as allow that. Nothing if too few do.
std::optional<Vector> made_orthogonal(VectorView normal, const Matrix& directions);

/// The same only if `normal` is orthogonal to them up to rounding; otherwise `normal` itself.
Vector aligned_with(VectorView normal, const Matrix& directions);

/// Small whole numbers in the same ratios, up to rounding; the direction itself if there are none.
/// This is a guess, for directions that were saved rounded.
Vector in_whole_numbers(const Vector& direction);

}  // namespace hullfit::solve
