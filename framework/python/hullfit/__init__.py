"""Guaranteed parameter bounds from data with bounded errors.

>>> import hullfit
>>> fit = hullfit.fit({"x": [0, 1, 2], "y": [1.0, 3.1, 4.9]}, "y = a*x + b", bound=0.2)
>>> fit.parameters, fit.status
(('a', 'b'), 'ok')
"""

import importlib
from types import ModuleType

from . import _core, sets
from ._commands import compare, fit, load, plugins, read, run
from ._errors import HullfitWarning, InputError, Note
from ._estimator import Conflict, Estimate, Estimator, Option
from ._orders import Orders, orders
from ._problem import Problem
from ._registry import Verdict, check_plugin, register, unregister
from ._result import Result
from ._set import Polyhedron, Set
from ._set_type import SetType
from ._study import Study, study
from ._table import Table
from ._tracking import Track, TrackedRow, Tracker, track

__version__ = _core.version()

__all__ = [
    "Conflict",
    "Estimate",
    "Estimator",
    "HullfitWarning",
    "InputError",
    "Note",
    "Option",
    "Orders",
    "Polyhedron",
    "Problem",
    "Result",
    "Set",
    "SetType",
    "Study",
    "Table",
    "Track",
    "TrackedRow",
    "Tracker",
    "Verdict",
    "check_plugin",
    "compare",
    "fit",
    "load",
    "orders",
    "plugins",
    "read",
    "register",
    "run",
    "sets",
    "study",
    "track",
    "unregister",
]


def __getattr__(name: str) -> ModuleType:
    """A module that needs an optional package is imported on first use."""
    if name in ("dask", "sklearn"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
