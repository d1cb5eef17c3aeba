"""What the author of an estimator derives from, declares and returns."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from ._set import Set
from ._set_type import SetType

if TYPE_CHECKING:
    from ._problem import Problem

Kind = Literal["flag", "integer", "number", "choice", "text", "vector", "matrix"]
T = TypeVar("T")


@dataclass(frozen=True)
class Conflict:
    """No parameter vector fits.

    `samples`, counted from 0, cannot hold together. `scale` is the least factor on the noise bounds
    that would make the data consistent. Both may be left out.
    """

    samples: Sequence[int] = ()
    scale: float = math.inf


@dataclass(frozen=True, eq=False)
class Estimate:
    """A set or a conflict, with what is claimed of it.

    `tight` says that the intervals are the exact hull of the feasible set, and `certified` that the
    support or the conflict is proved in spite of rounding. `center` is by default the intervals'
    middle. `attained` has rows of points that are proved to fit, from which the `gap` is reported.
    `details` are the method's own figures, and `notes` sentences for the user.
    """

    answer: Set | SetType | Conflict
    _: KW_ONLY
    tight: bool = False
    certified: bool = False
    center: ArrayLike | None = None
    attained: ArrayLike | None = None
    details: Mapping[str, Any] = field(default_factory=dict)
    notes: Sequence[str] = ()


class Option(Generic[T]):
    """An option of an estimator, as a class attribute. On `self` it is the checked value.

    Its `kind` follows from the default, and must be given only if that is None. Numbers must lie
    from `low` to `high`. A vector or a matrix arrives as an array.
    """

    def __init__(
        self,
        default: T,
        help: str = "",
        *,
        choices: Sequence[str] = (),
        low: float = -math.inf,
        high: float = math.inf,
        kind: Kind | None = None,
    ) -> None:
        self.default, self.help, self.choices = default, help, choices
        self.low, self.high = low, high
        self.kind = kind or ("choice" if choices else _kind_of(default))

    @overload
    def __get__(self, instance: None, owner: type) -> "Option[T]": ...

    @overload
    def __get__(self, instance: object, owner: type) -> T: ...

    def __get__(self, instance: object, owner: type) -> Any:
        return self if instance is None else self.typed(self.default)

    def typed(self, value: Any) -> Any:
        """A value of this option as its estimator sees it."""
        if value is not None and self.kind in ("vector", "matrix"):
            return np.array(value, float, ndmin=1)
        return int(value) if value is not None and self.kind == "integer" else value


def _kind_of(default: Any) -> Kind:
    array = np.asarray(default)
    if array.ndim > 0:
        return "vector" if array.ndim == 1 else "matrix"
    kinds: dict[str, Kind] = {"b": "flag", "i": "integer", "f": "number", "U": "text"}
    if array.dtype.kind not in kinds:
        raise TypeError(f'an option whose default is {default!r} needs a kind, such as "number"')
    return kinds[array.dtype.kind]


class Estimator(ABC):
    """A method that turns a problem into a set. Derive from it, and `register` the class.

    Each call gets a new object, made with no arguments, on which the `Option`s are set. Calls may
    come from several threads at once. The docstring's first line is the summary.
    """

    name: ClassVar[str]
    """What pipelines call it: lower-case letters, digits, - and _."""

    honours: ClassVar[Collection[str]] = ("noise_bound",)
    """What it takes into account, of noise_bound, energy_bound, regressor_bounds, outliers,
    several_outputs, prior, nonlinear, constraints and output_error. A problem that states anything
    else is refused, but for the first two: leaving one of those out only widens a set."""

    needs_one_of: ClassVar[Collection[str] | None] = None
    """A problem must state one of these. By default, a noise or energy bound that it honours."""

    meaning: ClassVar[str] = "constant"
    """With "constant" the set holds the one true value; with "varying" it moves inside."""

    set_types: ClassVar[Collection[type[SetType]]] = ()
    """The set types of its own that it returns."""

    preference: ClassVar[int] = 0
    """Where the user names none, the highest that accepts runs. The bundled ones have 5 to 50."""

    @abstractmethod
    def estimate(self, problem: "Problem") -> Estimate | Set | SetType | Conflict:
        """A set or a conflict, alone or in an `Estimate`. To fail, raise an exception."""

    def refusal(self, problem: "Problem") -> str | None:
        """Why it cannot take this problem with these options, or None. It should be quick."""
        return None
