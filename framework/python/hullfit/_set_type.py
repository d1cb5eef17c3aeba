"""The base of set types that are written in Python, and the form in which they are saved."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ._columns import Floats
from ._errors import InputError

Self = TypeVar("Self", bound="SetType")


class SetType(ABC):
    """A representation of sets. It needs only `support`, if its attributes are its arguments.

    An object must never change its value. List the class in its estimator's `set_types`.
    """

    @abstractmethod
    def support(self, direction: Floats) -> float:
        """An upper bound on direction·θ over the set: inf if there is none, −inf if it is empty."""

    def save(self) -> Mapping[str, Any]:
        """What `load` needs: numbers, text, None, arrays, and lists and dicts of them."""
        return vars(self)

    @classmethod
    def load(cls: type[Self], saved: dict[str, Any]) -> Self:
        """The set again. What was saved comes back exactly, but for tuples, which are lists."""
        return cls(**saved)

    def contains(self, point: Floats) -> bool | None:
        """Never false for a point of the set. With None, `support` is searched, which is slower."""
        return None

    def volume(self) -> float | None:
        """None if it is not known."""
        return None

    def polyhedron(self) -> tuple[ArrayLike, ArrayLike] | tuple[ArrayLike, ArrayLike, bool] | None:
        """(normals, offsets) with normals @ θ <= offsets on the set, and True if nowhere else.

        That is how a linear method uses the set as its prior. With None it uses the set's box.
        """
        return None

    def estimated_noise(self) -> ArrayLike | None:
        """For a set that was estimated with the noise, the bound on each output's error."""
        return None


# JSON has one kind of number, all finite. A map with the key "$" says what else a value was.
_NUMBERS = {"int": int, "float": float}
_ARRAYS = {"b": np.bool_, "i": np.int64, "u": np.uint64, "f": np.float64}


def packed(value: Any, place: str) -> Any:
    """A tree for JSON. `place` names the value in an error."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, (bool, str)):
        return value
    if isinstance(value, int):
        return {"$": "int", "value": str(value)}
    if isinstance(value, float):
        return value if math.isfinite(value) else {"$": "float", "value": str(value)}
    if isinstance(value, (list, tuple)):
        return [packed(item, f"{place}[{i}]") for i, item in enumerate(value)]
    if isinstance(value, Mapping):
        if not all(isinstance(key, str) and key != "$" for key in value):
            raise InputError(f"{place} has a key that is not text, or is '$'")
        return {key: packed(item, f"{place}[{key!r}]") for key, item in value.items()}
    if isinstance(value, np.ndarray) and value.dtype.kind in _ARRAYS and value.itemsize <= 8:
        is_plain = value.dtype.kind in "bf" and np.isfinite(value).all()
        items = np.ravel(value).tolist()
        items = items if is_plain else [str(item) for item in items]
        return {"$": value.dtype.kind, "shape": value.shape, "value": items}
    raise InputError(f"{place} is a {type(value).__name__}, which cannot be saved")


def unpacked(tree: Any) -> Any:
    """The inverse of `packed`. It makes only plain data, whatever the file says."""
    if isinstance(tree, list):
        return [unpacked(item) for item in tree]
    if not isinstance(tree, dict):
        return tree
    if "$" not in tree:
        return {key: unpacked(item) for key, item in tree.items()}
    if tree["$"] in _NUMBERS:
        return _NUMBERS[tree["$"]](tree["value"])
    return np.array(tree["value"], _ARRAYS[tree["$"]]).reshape([int(n) for n in tree["shape"]])
