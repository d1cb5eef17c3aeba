"""Adding an estimator to those that pipelines can name, and checking it against the contract."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from . import _core
from ._bridge import EstimatorBridge
from ._commands import Pipeline
from ._errors import InputError
from ._estimator import Estimator

Class = TypeVar("Class", bound=type[Estimator])


def _plugin_of(cls: type[Estimator]) -> _core.Plugin:
    if not (isinstance(cls, type) and issubclass(cls, Estimator)):
        raise TypeError(f"expected a class that derives from hullfit.Estimator, but got {cls!r}")
    origin = f"Python class {cls.__module__}.{cls.__qualname__}"
    try:
        bridge = EstimatorBridge(cls)
        return _core.Plugin(bridge.declaration(), bridge, origin)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None


def register(cls: Class) -> Class:
    """Lets this process's fits and results use an estimator by its name. It returns the class.

    A new definition of the same class replaces the old one. Raises `InputError` if the name is
    another's, or the declaration is malformed.
    """
    _plugin_of(cls).register()
    return cls


def unregister(name: str) -> None:
    """Takes back `register`. Raises `InputError` if no class is registered by that name."""
    if not _core.unregister(name):
        raise InputError(f"no class is registered as {name!r}")


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `check_plugin` found. It is true if the estimator passed, and prints as a report.

    After a failure, `clause` is the one that was broken, and `counter_example` and `truth` are the
    arguments with which `check_plugin` shows it again.
    """

    passed: bool
    runs: int
    clause: str | None
    counter_example: dict[str, Any] | None
    truth: list[float]
    warnings: list[str]
    text: str

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.text.rstrip()


def check_plugin(
    cls: type[Estimator], problem: Pipeline | None = None, truth: Sequence[float] = ()
) -> Verdict:
    """The checks of `hullfit plugin test`, on simulated problems. It need not be registered.

    With `problem`, a small pipeline, it checks that alone. Where its model is not linear, `truth`
    gives parameters that fit it.
    """
    found = _plugin_of(cls).check(cls.__name__, problem, [float(each) for each in truth])
    return Verdict(runs=int(found.pop("runs")), **found)
