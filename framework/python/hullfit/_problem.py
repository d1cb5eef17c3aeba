"""What an estimator that is written in Python is given."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._columns import Floats
from ._errors import InputError
from ._estimator import Conflict, Estimate
from ._set import Set

_UNIT_ROUNDOFF = 2.0**-53
# A noise bound as it was typed exceeds the stored one by at most this share.
_BOUND_ROUNDING = 4 * _UNIT_ROUNDOFF


class Constraint(NamedTuple):
    """g(θ) <= 0, or g(θ) == 0, as the user wrote it in `text`.

    If g is coefficients·θ + offset, those are (lower, upper) around each number as it was typed.
    Otherwise they are None.
    """

    text: str
    is_equality: bool
    coefficients: Floats | None
    offset: Floats | None


def _frozen(values: ArrayLike, dtype: type = float) -> NDArray[Any]:
    array: NDArray[Any] = np.asarray(values, dtype)
    array.flags.writeable = False
    return array


def _matrix(columns: list[Floats]) -> Floats:
    return _frozen(np.array(columns).T)


def _rounding(values: Floats, relative: Any, absolute: Any, more: Any = 0.0) -> Floats:
    """relative·|values| + absolute + more, rounded up, but zero for what is exact."""
    total = (relative * np.abs(values) + absolute + more) * (1 + 8 * _UNIT_ROUNDOFF)
    may_underflow = (relative != 0) & (values != 0)
    return _frozen(np.where(may_underflow | (total > 0), np.nextafter(total, np.inf), 0))


class Problem:
    """Rows y = X·θ + e, or y = f(θ) + e, and what is assumed about them.

    Output i of sample k is row k·output_count + i. Known offsets are already taken out of y, and
    uneven bounds are centred. The arrays are read-only and stay valid for as long as they are kept.
    """

    def __init__(self, core: _core.Problem) -> None:
        self._core = core
        self._facts = facts = core.facts()
        self._columns = core.columns()
        self.parameters: tuple[str, ...] = tuple(facts["parameters"])
        self.stated: frozenset[str] = frozenset(facts["stated"])
        """The assumptions that it makes, by their names in `Estimator.honours`."""
        self.output_count = int(facts["output_count"])
        self.outputs: Floats = self._columns["outputs"]
        """y"""
        self.noise_bound: Floats | None = self._columns.get("noise_bound")
        """ε, with |e| <= ε on each row."""
        self.energy_bound: float | None = facts["energy_bound"]
        """A bound on the 2-norm of e."""
        self.outliers = int(facts["outliers"])
        """How many samples may break their bounds."""
        self.prior: Floats = _frozen(np.reshape(facts["prior"], (-1, 2)))
        """(lower, upper) for each parameter, within the bounds of `prior_set`."""
        self.constraints = tuple(
            Constraint(text, is_equality, _frozen(ends).reshape(-1, 2), _frozen(offset))
            if ends
            else Constraint(text, is_equality, None, None)
            for text, is_equality, ends, offset in facts["constraints"]
        )

    @property
    def regressor_columns(self) -> tuple[Floats, ...]:
        """The columns of X, with no copy."""
        if "nonlinear" in self.stated:
            raise InputError("a nonlinear model has no regressors; use enclose_model")
        return tuple(self._columns["regressors"])

    @cached_property
    def regressors(self) -> Floats:
        """X, with a column for each parameter. It is put together on first use."""
        return _matrix(list(self.regressor_columns))

    @cached_property
    def regressor_bounds(self) -> Floats | None:
        """A bound on the error of each entry of X, or None if X is exact."""
        columns = self._columns.get("regressor_bounds")
        return _matrix(columns) if columns else None

    @cached_property
    def regressor_rounding(self) -> Floats:
        """How far each entry of X may lie from the numbers as they were typed."""
        return _rounding(self.regressors, *np.reshape(self._facts["rounding"][1:], (-1, 2)).T)

    @cached_property
    def output_rounding(self) -> Floats:
        """What to add to each row's noise bound for the rounding of y and of that bound."""
        of_bound = 0.0 if self.noise_bound is None else _BOUND_ROUNDING * self.noise_bound
        relative, absolute = self._facts["rounding"][0]
        return _rounding(self.outputs, relative, absolute, of_bound)

    @cached_property
    def past_bounds(self) -> Floats | None:
        """For an output-error model, the bounds on the errors of its first regressors, −y[k−1]…"""
        columns = self._columns.get("past_bounds")
        return _matrix(columns) if columns else None

    @cached_property
    def data_rows(self) -> NDArray[np.int64]:
        """The row of the user's data that each sample is, counted from 1."""
        return _frozen(self._core.data_rows(), np.int64)

    @cached_property
    def prior_set(self) -> Set | None:
        """An earlier estimate that θ is known to lie in."""
        core = self._core.prior_set()
        return None if core is None else Set(core, self.parameters)

    def feasible(self) -> Estimate:
        """The feasible set of a linear model with a noise bound, or its conflict, with proof.

        It honours regressor_bounds, outliers, several_outputs, prior and linear constraints.
        """
        if self.noise_bound is None or self.stated & {"nonlinear", "output_error"}:
            raise InputError("feasible needs a noise bound and a model y = X·θ + e")
        found, tight, certified, notes = self._core.feasible()
        answer: Set | Conflict
        answer = Set(found, self.parameters) if isinstance(found, _core.Set) else Conflict(*found)
        is_whole = self.energy_bound is None and all(c.offset is not None for c in self.constraints)
        return Estimate(answer, tight=tight and is_whole, certified=certified, notes=notes)

    def enclose_model(self, lower: ArrayLike, upper: ArrayLike) -> Floats:
        """For a nonlinear model, proved (lower, upper) of f at each row, over a box of parameters.

        The inputs' rounding and accuracy are included. Where f has no value it is (inf, −inf).
        """
        if "nonlinear" not in self.stated:
            raise InputError("enclose_model is for a nonlinear model; this one has regressors")
        return self._enclose(lower, upper, of_constraints=False)

    def enclose_constraints(self, lower: ArrayLike, upper: ArrayLike) -> Floats:
        """Proved (lower, upper) of each constraint's g over a box, as in `enclose_model`."""
        return self._enclose(lower, upper, of_constraints=True)

    def check_cancelled(self) -> None:
        """Raises `KeyboardInterrupt` after Ctrl-C. Only the main thread gets that by itself."""
        self._core.check_cancelled()

    def __repr__(self) -> str:
        return (
            f"<hullfit.Problem: {len(self.outputs)} rows over {', '.join(self.parameters)}; "
            f"states {', '.join(sorted(self.stated)) or 'nothing'}>"
        )

    def _enclose(self, lower: ArrayLike, upper: ArrayLike, of_constraints: bool) -> Floats:
        low, high = np.asarray(lower, float), np.asarray(upper, float)
        if not (low.shape == high.shape == (len(self.parameters),) and np.all(low <= high)):
            raise InputError(f"a box needs lower <= upper for each of {self.parameters}")
        return self._core.enclose(low.tolist(), high.tolist(), of_constraints).reshape(-1, 2)
