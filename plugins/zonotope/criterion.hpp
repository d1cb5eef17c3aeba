#pragma once

#include <hullfit/sdk/geometry.hpp>

namespace hullfit::zonotope {

/// For one sample, the Q for which αᵀQα is the mean of ‖Γ⁻¹|ΓT|α‖² over the choices Γ of m of the
/// unit `normals`, in either sign, with |det Γ| ≥ `min_determinant`. If no choice qualifies, the
/// best one stands in. `generators` are the columns of T.
///
/// The signs cancel the cross terms, so each normal r only adds a weight to |rT|ᵀ|rT|.
Matrix vertex_criterion(const Matrix& normals, const Matrix& generators, double min_determinant);

/// |normal·Tⱼ| for each generator. What is only rounding becomes zero.
Vector facet_reach(VectorView normal, const Matrix& generators);

double quadratic_form(const Matrix& matrix, VectorView vector);

}  // namespace hullfit::zonotope
