"""The set of parameter vectors that an estimator found."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._columns import Floats
from ._data import is_pandas
from ._errors import InputError

Point = ArrayLike | Mapping[str, float]


class Polyhedron(NamedTuple):
    """`normals @ θ <= offsets` on the whole set. If `exact`, nowhere else, up to rounding."""

    normals: Floats
    offsets: Floats
    exact: bool


def position_of(parameter: str | int, parameters: tuple[str, ...]) -> int:
    """Of a parameter that is given by name or by position."""
    if parameter in parameters:
        return parameters.index(parameter)
    if isinstance(parameter, int) and 0 <= parameter < len(parameters):
        return parameter
    raise InputError(f"{parameter!r} is not one of the parameters {parameters}")


class Set:
    """A set of parameter vectors. It need not be convex or bounded. Threads may share one.

    A point or a direction is a number for each parameter: in their order, or by name.
    """

    __module__ = "hullfit"

    def __init__(
        self,
        core: _core.Set,
        parameters: Sequence[str],
        reduced: tuple[Callable[..., "Set"], tuple[Any, ...]] | None = None,
    ) -> None:
        self._core = core
        self._reduced = reduced
        self.parameters = tuple(parameters)

    @property
    def type(self) -> str:
        """The representation, such as "polytope"."""
        return self._core.type()

    @property
    def dimension(self) -> int:
        """The number of parameters."""
        return self._core.dimension()

    @property
    def shape(self) -> str:
        """One of "solid", "flat", "point", "unbounded" and "empty"."""
        return self._core.shape()

    @property
    def bounds(self) -> Floats:
        """A row of (lower, upper) for each parameter."""
        return np.array(self._core.bounds())

    def support(self, direction: Point) -> float:
        """An upper bound on direction·θ over the set, or infinity. Names left out count as 0."""
        return self._core.support(self._vector(direction, "direction"))

    def range(self, direction: Point) -> tuple[float, float]:
        """A lower and an upper bound on direction·θ over the set."""
        return self._core.range(self._vector(direction, "direction"))

    def contains(self, point: Point) -> bool:
        """Never false for a point of the set. It may be true for one within rounding of it."""
        return self._core.contains(self._vector(point, "point"))

    __contains__ = contains

    def volume(self) -> float | None:
        """None where it is not known. It may be slow."""
        return self._core.volume()

    def polyhedron(self) -> Polyhedron:
        """Linear constraints that hold on the set."""
        normals, offsets, exact = self._core.polyhedron()
        return Polyhedron(np.reshape(normals, (-1, self.dimension)), np.array(offsets), exact)

    def outline(
        self, first: str | int, second: str | int, window: ArrayLike | None = None
    ) -> list[Floats]:
        """Polygons, as rows of corners, whose union covers the set's shadow on two parameters.

        `window` is ((left, right), (bottom, top)), and is needed only where the set is unbounded.
        """
        pair = [position_of(each, self.parameters) for each in (first, second)]
        if window is None:
            window = self.bounds[pair]
            if not np.isfinite(window).all():
                raise InputError("the set is unbounded there; give a window")
            margin = np.maximum(np.diff(window), np.abs(window).max(axis=1, keepdims=True) * 1e-9)
            window = window + np.where(margin > 0, margin, 1) * [-1, 1]
        ends = np.asarray(window, float).reshape(4).tolist()
        return [np.array(polygon) for polygon in self._core.outline(pair[0], pair[1], ends)]

    def to_dict(self) -> dict[str, Any]:
        """The set as a result's JSON has it, under `set`."""
        return self._core.save()

    def __repr__(self) -> str:
        return f"<hullfit.Set: {self.type}, {self.shape}, over {', '.join(self.parameters)}>"

    def __reduce__(self) -> tuple[Callable[..., "Set"], tuple[Any, ...]]:
        if self._reduced is None:
            raise TypeError("only the set of a result can be pickled")
        return self._reduced

    def _vector(self, given: Any, what: str) -> list[float]:
        is_named = is_pandas(given, "Series") and given.index.inferred_type == "string"
        if is_named or isinstance(given, Mapping):
            named = {position_of(name, self.parameters): value for name, value in given.items()}
            absent = 0 if what == "direction" else np.nan
            given = [named.get(j, absent) for j in range(self.dimension)]
        vector = np.asarray(given, float)
        if vector.ndim > 1 or vector.size != self.dimension or not np.isfinite(vector).all():
            raise InputError(f"the {what} needs a finite number for each of {self.parameters}")
        return list(vector.flat)
