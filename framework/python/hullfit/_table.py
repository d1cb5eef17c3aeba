"""Answers with a line for each row, step or frequency."""

from typing import TYPE_CHECKING, Any, Union

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import Note, warn
from ._summary import Displayed, Summary

if TYPE_CHECKING:
    import pandas

_SHOWN_AT_EACH_END = 5
_TYPES = {"row": np.int64, "k": np.int64, "pieces": np.int64, "flagged": bool}


class Table(Displayed, dict[str, NDArray[Any]]):
    """Named arrays of one length: the columns that the program prints as CSV.

    As on a DataFrame, `attrs` has the `notes`, the `warnings` and any other findings.
    """

    __module__ = "hullfit"

    def __init__(self, *columns: Any, **named: NDArray[Any]) -> None:
        super().__init__(*columns, **named)
        self.attrs: dict[str, Any] = {}

    def add(self, name: str, values: NDArray[Any]) -> None:
        """Appends a column. A name that is taken gets an underscore."""
        while name in self:
            name += "_"
        self[name] = values

    def to_pandas(self) -> "pandas.DataFrame":
        """The same as a DataFrame."""
        import pandas

        frame = pandas.DataFrame(dict(self))
        frame.attrs.update(self.attrs)
        return frame

    def labelled(self, labels: "pandas.Index | None") -> "Answers":
        """With the data's `labels`, a DataFrame that has them in place of the column `row`."""
        if labels is None:
            return self
        frame = self.to_pandas()
        rows = frame.pop("row").to_numpy()
        frame.index = labels if len(rows) == len(labels) else labels[rows - 1]
        return frame

    def _summary(self) -> Summary:
        count = len(next(iter(self.values()), ()))
        rows: list[int | None] = list(range(min(count, 2 * _SHOWN_AT_EACH_END)))
        if count > len(rows):
            rows[_SHOWN_AT_EACH_END:] = [None, *range(count - _SHOWN_AT_EACH_END, count)]
        grid = [list(self)]
        for row in rows:
            grid.append(["..." if row is None else str(each[row]) for each in self.values()])
        return Summary(f"{count} row{'' if count == 1 else 's'}", grid=grid)


Answers = Union[Table, "pandas.DataFrame"]


def table_of(answers: "_core.Answers") -> Table:
    """Also issues the notes and the warnings."""
    columns, notes, warnings, details = answers
    table = Table()
    for position, (name, values) in enumerate(columns):
        # A user's column may have one of these names too, but never at either end.
        if position in (0, len(columns) - 1) and name in _TYPES and np.isfinite(values).all():
            values = values.astype(_TYPES[name])
        table.add(name, values)
    table.attrs = {"notes": notes, "warnings": warnings, **(details or {})}
    warn(notes, Note)
    warn(warnings)
    return table
