"""Guaranteed parameter bounds from data with bounded errors.

>>> import hullfit
>>> fit = hullfit.fit({"x": [0, 1, 2], "y": [1.0, 3.1, 4.9]}, "y = a*x + b", bound=0.2)
>>> fit.parameters, fit.status
(('a', 'b'), 'ok')
"""

from . import _core
from ._commands import compare, fit, load, plugins, read, run
from ._errors import HullfitWarning, InputError, Note
from ._orders import Orders, orders
from ._result import Result
from ._set import Polyhedron, Set
from ._table import Table
from ._tracking import Track, TrackedRow, Tracker, track

__version__ = _core.version()

__all__ = [
    "HullfitWarning",
    "InputError",
    "Note",
    "Orders",
    "Polyhedron",
    "Result",
    "Set",
    "Table",
    "Track",
    "TrackedRow",
    "Tracker",
    "compare",
    "fit",
    "load",
    "orders",
    "plugins",
    "read",
    "run",
    "track",
]
