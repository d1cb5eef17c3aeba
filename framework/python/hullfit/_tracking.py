"""Intervals that follow the rows as they come."""

import contextlib
import threading
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _flags
from ._columns import Floats, column_of, unwrapped
from ._commands import Equations, Pipeline, task_of_fit, task_of_pipeline
from ._data import Data, is_pandas, source_of
from ._errors import InputError, Note, warn
from ._flags import Path, encoded
from ._result import Result
from ._summary import Displayed, Summary
from ._table import Answers, Table, table_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RULES = ("window", "drift", "on_conflict", "estimator")


class TrackedRow(NamedTuple):
    """What is known once a row is in. The ends are NaN after a conflict that stops the track."""

    # From 1. With leads in the model it trails the last row given.
    row: int
    lower: Floats
    upper: Floats
    derived: dict[str, tuple[float, float]]
    # The row contradicts what was known.
    conflict: bool
    certified: bool


def _usable(cell: object) -> object:
    """Text would spoil its whole column, while infinity is a fault of the one cell."""
    is_fine = isinstance(cell, float) or not column_of("", unwrapped(cell).reshape(-1)).problem
    return cell if is_fine else np.inf


class Tracker:
    """Follows rows one at a time, as in a control loop. Threads may share one.

    `equation` and the keywords are as for `fit`, with `window` (how many rows count), `drift` (how
    far each parameter may move in a row, by name) and `on_conflict` ("restart", "skip" or "stop").
    In place of the equation it takes a `pipeline`. `names` are for rows that are plain sequences.
    """

    __module__ = "hullfit"

    def __init__(
        self,
        equation: Equations = None,
        *,
        pipeline: Pipeline | None = None,
        names: Sequence[str] | None = None,
        **keywords: Any,
    ) -> None:
        # It takes the place of any data, until the first row names the columns.
        stand_in = {"": 0}
        allowed = [*_flags.PIPELINE, *_RULES]
        if pipeline is None:
            allowed += [*_flags.MODEL, "missing"]
            task = task_of_fit(stand_in, equation, None, keywords, allowed)
        elif equation is None:
            task = task_of_pipeline(pipeline, stand_in, None, keywords, allowed)
        else:
            raise InputError("give an equation or a pipeline, and not both")
        self._core = _core.Tracking(task)
        warn(self._core.warnings())
        self._names = None if names is None else list(names)
        self._row_count = 0
        self._lock = threading.RLock()

    @property
    def parameters(self) -> tuple[str, ...]:
        """Their names, which are known from the first row on."""
        return tuple(self._core.names()[0])

    def update(self, row: Mapping[str, float] | ArrayLike) -> TrackedRow | None:
        """Takes a number for each column, by name or in order. NaN is a missing value.

        Gives None for a row that only serves the lags or is skipped. A bad row raises
        `InputError`, and then counts as missing.
        """
        with self._lock:
            try:
                self._push(self._cells(row))
            except InputError:
                self._leave_gap()
                raise
            answer, notes = self._core.step()
        warn(notes, Note)
        if answer is None:
            return None
        numbers, certified = answer
        lower, upper = numbers[1:-1:2], numbers[2:-1:2]
        parameters, derived = self._core.names()
        n = len(parameters)
        spans = dict(zip(derived, zip(lower[n:].tolist(), upper[n:].tolist())))
        conflict = bool(numbers[-1])
        return TrackedRow(int(numbers[0]), lower[:n], upper[:n], spans, conflict, certified)

    def result(self) -> Result:
        """The last set that was not empty. Later rows leave it as it is."""
        return Result(self._core.saved())

    def __repr__(self) -> str:
        return f"<hullfit.Tracker, at row {self._row_count}>"

    def _push(self, cells: dict[Any, Any]) -> None:
        usable = {name: _usable(cell) for name, cell in cells.items()}
        table = source_of(usable, {}, first_row=self._row_count).table
        if table is None or table.row_count() != 1:
            raise InputError("update takes one row; hullfit.track takes a whole record")
        self._core.push(table)
        self._names = list(cells)
        self._row_count += 1

    def _leave_gap(self) -> None:
        """Without it, the next row's lags would reach across the one that was refused."""
        if self._row_count > 0:
            with contextlib.suppress(InputError):
                self._push(dict.fromkeys(self._names or (), np.nan))
                self._core.step()

    def _cells(self, row: Any) -> dict[Any, Any]:
        if hasattr(row, "_asdict"):
            row = row._asdict()
        if not (isinstance(row, Mapping) or is_pandas(row, "Series")):
            if self._names is None or np.shape(row) != (len(self._names),):
                raise InputError("a row is a dict, or has a number for each of the tracker's names")
            return dict(zip(self._names, row))
        for name in self._names or ():
            if name not in row:
                raise InputError(f"the data, data row {self._row_count + 1}: it has no {name!r}")
        return {name: row[name] for name in self._names or row.keys()}


class Track(Displayed):
    """A whole record, followed row by row.

    `table` has NAME_lower and NAME_upper for each parameter and derived quantity, and `event`.
    `result` is the last set that was not empty, and `conflicts` lists the rows that emptied one.
    """

    __module__ = "hullfit"

    def __init__(self, table: Answers, rows: Table, result: Result, page: bytes) -> None:
        self.table = table
        self.result = result
        self.conflicts: list[int] = rows["row"][rows["event"] == "conflict"].tolist()
        self._rows = rows
        self._page = page

    def plot(self, name: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draws one interval over the rows, by default the first parameter's."""
        from . import _plot

        return _plot.draw_track(self._rows, name or self.result.parameters[0], self.conflicts, ax)

    def report(self, path: Path) -> None:
        """Writes the HTML report of `hullfit track`."""
        _core.write(encoded(path), self._page, self.result._inputs)

    def _summary(self) -> Summary:
        summary = self.result._summary()
        count = len(self.conflicts)
        summary["headline"] = (
            f"As of row {self._rows['row'][-1]}, after {count} conflict{'' if count == 1 else 's'}"
        )
        return summary


def track(pipeline: Pipeline, data: Data | None = None, **keywords: Any) -> Track:
    """Follows a pipeline's data, or `data` in their place.

    The keywords are window, drift and on_conflict as for `Tracker`; `every`, to keep one row in so
    many besides the conflicts; and estimator, set, threads and plugin_path.
    """
    source = source_of(data, {})
    task = task_of_pipeline(pipeline, source, None, keywords, (*_flags.PIPELINE, *_RULES, "every"))
    tracking = _core.Tracking(task)
    answers, page = tracking.follow()
    rows = table_of(answers)
    rows["event"] = np.where(rows["event"] > 0, "conflict", "")
    result = Result(tracking.saved(), inputs=task.inputs())
    return Track(rows.labelled(source.labels), rows, result, page)
