"""Ready-made sets for an estimator to return. Their supports are rounded up, as a proof needs."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._columns import Floats
from ._errors import InputError
from ._set import Set

__all__ = ["box", "ellipsoid", "polytope", "zonotope"]


def _checked(given: ArrayLike, what: str, *shape: int | None, is_finite: bool = True) -> Floats:
    """In `shape`, None stands for any length."""
    array = np.asarray(given, float)
    if array.ndim != len(shape) or any(n not in (None, m) for n, m in zip(shape, array.shape)):
        wanted = ", ".join("any" if n is None else str(n) for n in shape)
        raise InputError(f"{what} must have the shape ({wanted}), and not {array.shape}")
    if np.isnan(array).any() or (is_finite and np.isinf(array).any()):
        raise InputError(f"{what} must hold no NaN{' and no infinity' if is_finite else ''}")
    return array


def _made(**saved: Any) -> Set:
    core = _core.make_set(saved)
    return Set(core, [f"p{j + 1}" for j in range(core.dimension())])


def box(lower: ArrayLike, upper: ArrayLike) -> Set:
    """All θ with lower <= θ <= upper. Ends may be infinite."""
    low = _checked(lower, "lower", None, is_finite=False)
    return _made(type="box", lower=low, upper=_checked(upper, "upper", len(low), is_finite=False))


def polytope(normals: ArrayLike, offsets: ArrayLike, within: ArrayLike | None = None) -> Set:
    """All θ with normals @ θ <= offsets, `within` a row of (lower, upper) for each parameter."""
    rows = _checked(normals, "normals", None, None)
    count = rows.shape[1]
    facets = {"normals": rows, "offsets": _checked(offsets, "offsets", len(rows))}
    within = [[-np.inf, np.inf]] * count if within is None else within
    lower, upper = _checked(within, "within", count, 2, is_finite=False).T
    return _made(type="polytope", facets=facets, lower=lower, upper=upper)


def ellipsoid(center: ArrayLike, axes: ArrayLike, radius: float = 1.0) -> Set:
    """All center + z @ axes with ‖z‖₂ <= radius. The rows of `axes` must be independent.

    For (θ − c)ᵀ P⁻¹ (θ − c) <= 1, the axes are `numpy.linalg.cholesky(P).T`.
    """
    middle = _checked(center, "center", None)
    return _made(
        type="ellipsoid",
        center=middle,
        axes=_checked(axes, "axes", len(middle), len(middle)),
        radius=_checked(radius, "radius"),
        free_axes=[],
        rounding_radius=0,
    )


def zonotope(center: ArrayLike, generators: ArrayLike) -> Set:
    """All center + z @ generators with each |zᵢ| <= 1. Each row is a generator."""
    middle = _checked(center, "center", None)
    rows = _checked(generators, "generators", None, len(middle))
    return _made(
        type="zonotope", center=middle, generators=rows, free_axes=[], rounding_generators=0
    )
