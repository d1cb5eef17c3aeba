"""Which orders an ARX model needs."""

import json
from collections.abc import Sequence
from typing import Any

from . import _core
from ._commands import HeldOut, Pipeline, task_of_pipeline
from ._data import Data
from ._errors import InputError, warn
from ._flags import Path, encoded
from ._summary import Displayed, Summary

# "1:4", (1, 4) and range(1, 5) are the same.
OrderRange = int | str | range | tuple[int, int]


class Orders(Displayed):
    """ARX structures compared on the same rows.

    Each of `structures` is a dict of `na`, `nb`, `nk`, `least_bound`, `consistent`, `fit_percent`
    and more, as in the program's JSON. `simplest` is the first that holds up, or None.
    """

    __module__ = "hullfit"

    def __init__(self, text: str, shown: dict[str, Any], inputs: list[bytes]) -> None:
        self._text = text
        self._shown = shown
        self._inputs = inputs
        tree = self.to_dict()
        self.structures: list[dict[str, Any]] = tree["structures"]
        self.simplest: dict[str, Any] | None = tree["simplest"]
        self.notes: list[str] = tree["notes"]

    def to_dict(self) -> dict[str, Any]:
        """What `save` writes."""
        tree: dict[str, Any] = json.loads(self._text)
        return tree

    def save(self, path: Path) -> None:
        """Writes the JSON of `hullfit orders --json`."""
        _core.write(encoded(path), self._text.encode(), self._inputs)

    def _summary(self) -> Summary:
        return Summary(**self._shown)


def _spelt(name: str, orders: Any) -> str | None:
    if isinstance(orders, list):
        return ",".join(str(_spelt(name, each)) for each in orders)
    if isinstance(orders, range):
        if not orders or orders.step != 1:
            raise InputError(f"{name} needs a range that is not empty, in steps of 1")
        orders = orders[0], orders[-1]
    if isinstance(orders, tuple):
        return ":".join(map(str, orders))
    return None if orders is None else str(orders)


def orders(
    pipeline: Pipeline,
    data: Data | None = None,
    *,
    na: OrderRange | None = None,
    nb: OrderRange | Sequence[OrderRange] | None = None,
    nk: OrderRange | Sequence[OrderRange] | None = None,
    validate: HeldOut = None,
    **keywords: Any,
) -> Orders:
    """Compares the structures around a pipeline's `arx` model. The keywords are set and threads.

    A range is (least, most), a `range` or one number. A list has one range for each input.
    """
    grid = {name: _spelt(name, each) for name, each in (("na", na), ("nb", nb), ("nk", nk))}
    task = task_of_pipeline(pipeline, data, validate, grid | keywords, (*grid, "set", "threads"))
    found = Orders(*_core.orders(task), task.inputs())
    warn(["no structure holds up"] if found.simplest is None else [])
    return found
