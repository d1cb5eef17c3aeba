"""A scikit-learn regressor whose coefficients and predictions come with guaranteed intervals."""

from numbers import Real
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils import validation

from . import _core
from ._columns import Floats
from ._commands import task_of_pipeline
from ._errors import InputError, warn
from ._result import Result

__all__ = ["SetRegressor"]


def _columns(X: Floats) -> dict[str, Floats]:
    """By position, since a feature's own name may read as an expression."""
    return {f"x{j}": column for j, column in enumerate(X.T)}


class SetRegressor(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """Linear regression with bounded errors: every (w, c) with |y − X·w − c| <= bound on each row.

    `predict` uses the point of that set with the least squared error, which is ordinary least
    squares whenever that fits the bound. `predict_interval` uses the whole set.

    Parameters
    ----------
    bound : float or "auto", default="auto"
        The largest error in y. "auto" takes it from the data, and needs more samples than
        coefficients.
    confidence : float, default=0.95
        With "auto", the chance that the bound holds, for independent errors of one size.
    shape : {"gaussian", "uniform"}, default="gaussian"
        With "auto", the errors' distribution.
    outliers : int or str, default=0
        How many samples may break the bound, or a share such as "1%".
    fit_intercept : bool, default=True
        Whether the model has the constant c.
    plugin : str, default=None
        The estimator. By default it is the exact polytope.
    on_conflict : {"raise", "widen"}, default="raise"
        What `fit` does if the data refute the bound, so that no model is left to predict with:
        raise a `ValueError`, or warn and go on as with "auto".

    Attributes
    ----------
    coef_, intercept_ : ndarray of shape (n_features,), float
        The point that `predict` uses.
    coef_interval_, intercept_interval_ : ndarray of shape (n_features, 2), of shape (2,)
        Their lower and upper bounds, which are infinite where the data leave them open.
    bound_ : float
        The bound that was used.
    result_ : hullfit.Result
        The whole fit. It calls the features x0, x1, ….
    n_features_in_, feature_names_in_
        As in scikit-learn.
    """

    def __init__(
        self,
        bound: float | Literal["auto"] = "auto",
        *,
        confidence: float = 0.95,
        shape: Literal["gaussian", "uniform"] = "gaussian",
        outliers: int | str = 0,
        fit_intercept: bool = True,
        plugin: str | None = None,
        on_conflict: Literal["raise", "widen"] = "raise",
    ) -> None:
        self.bound = bound
        self.confidence = confidence
        self.shape = shape
        self.outliers = outliers
        self.fit_intercept = fit_intercept
        self.plugin = plugin
        self.on_conflict = on_conflict

    def fit(self, X: ArrayLike, y: ArrayLike) -> "SetRegressor":
        """Finds the set. If that raises, the regressor is left unfitted."""
        self.__dict__.pop("result_", None)
        if not isinstance(self.bound, Real) and self.bound != "auto":
            raise InputError(f'bound must be a number or "auto", but is {self.bound!r}')
        if self.on_conflict not in ("raise", "widen"):
            raise InputError(f'on_conflict must be "raise" or "widen", but is {self.on_conflict!r}')
        features, target = self._validated(X, y, y_numeric=True)
        result, warnings = self._run(features, target, self.bound)
        if result.status == "empty" and self.on_conflict == "widen":
            result, warnings = self._run(features, target, "auto")
            widened = f"the data refute bound={self.bound}, so it is {result.noise['bound']:.6g}"
            warnings.insert(0, widened)
        if result.status == "failed":
            raise RuntimeError(result.message)
        if result.status == "empty":
            raise InputError(self._describe_conflict(result))
        warn(warnings)
        self._keep(result)
        return self

    @overload
    def predict(self, X: ArrayLike, return_interval: Literal[False] = False) -> Floats: ...

    @overload
    def predict(self, X: ArrayLike, return_interval: Literal[True]) -> tuple[Floats, Floats]: ...

    def predict(self, X: ArrayLike, return_interval: bool = False) -> Any:
        """X·coef_ + intercept_.

        With `return_interval`, which a `Pipeline` passes on, that and `predict_interval(X)`.
        """
        points = self._new_features(X) @ self.coef_ + self.intercept_
        return (points, self.predict_interval(X)) if return_interval else points

    def predict_interval(self, X: ArrayLike, *, noise_free: bool = False) -> Floats:
        """(lower, upper) for each sample: where y may fall, or with `noise_free` X·w + c."""
        columns = _columns(self._new_features(X))
        bands = self.result_.predict(columns, noise_free=noise_free)
        return np.column_stack([bands["y_lower"], bands["y_upper"]])

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "result_")

    def _validated(self, *arrays: ArrayLike, **rules: Any) -> Any:
        # scikit-learn 1.6 made a function of the method.
        validate = getattr(validation, "validate_data", None) or type(self)._validate_data
        return validate(self, *arrays, dtype=np.float64, **rules)

    def _new_features(self, X: ArrayLike) -> Any:
        validation.check_is_fitted(self)
        return self._validated(X, reset=False)

    def _run(self, X: Floats, y: Floats, bound: float | str) -> tuple[Result, list[str]]:
        noise = {"bound": bound, "outliers": self.outliers}
        if bound == "auto":
            noise |= {"confidence": self.confidence, "shape": self.shape}
            if len(X) <= X.shape[1] + self.fit_intercept:
                raise InputError(
                    f"n_samples={len(X)} is too few to take a bound from, with "
                    f"n_features={X.shape[1]}; give a number as the bound"
                )
        columns = _columns(X)
        model = {"output": "y", "regressors": list(columns), "intercept": self.fit_intercept}
        pipeline: dict[str, Any] = {"model": model, "noise": noise}
        if self.plugin is not None:
            pipeline["estimators"] = {"plugin": self.plugin}
        data = {**columns, "y": np.asarray(y, float)}
        # As `hullfit.run`, but the result keeps no data, and `fit` decides what to warn of.
        finished = _core.Run(task_of_pipeline(pipeline, data, None, {}), False)
        return Result(finished.saved(), finished.summary()), finished.warnings()

    def _describe_conflict(self, result: Result) -> str:
        conflict = result.conflict
        message = f"no linear model fits the data within bound={self.bound}"
        if conflict["rows"]:
            message += f": the samples {[row - 1 for row in conflict['rows']]} conflict"
        if conflict["scale"] is not None:
            least = conflict["scale"] * result.noise["bound"]
            message += f". The least bound that fits is about {least:.6g}"
        return message + '. Raise it, allow outliers, or use bound="auto" or on_conflict="widen"'

    def _keep(self, result: Result) -> None:
        point = result.center if result.estimate is None else result.estimate
        if not np.isfinite(point).all():
            raise InputError("no model that fits was found; raise the bound or the outliers")
        count = self.n_features_in_
        intervals = np.column_stack([result.lower, result.upper])
        self.coef_, self.coef_interval_ = point[:count], intervals[:count]
        has_intercept = len(point) > count
        self.intercept_ = float(point[count]) if has_intercept else 0.0
        self.intercept_interval_ = intervals[count] if has_intercept else np.zeros(2)
        self.bound_ = float(result.noise["bound"])
        self.result_ = result
