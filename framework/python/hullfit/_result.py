"""What a fit found, and what can be asked of it."""

import copy
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _core, _flags
from ._columns import Floats
from ._data import Data, Source, source_of
from ._errors import InputError, Note, warn
from ._flags import Path, encoded, flags_of
from ._set import Set
from ._summary import Displayed, Summary
from ._table import Answers, Table, table_of

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

_OUTER = "a simpler set around the estimate was saved, so its answers are wider than need be"


class Origin(NamedTuple):
    """What a result has only in the process that made it."""

    run: _core.Run
    labels: "pandas.Index | None"


def _interval(ends: Sequence[float | None]) -> tuple[float, float]:
    lower, upper = ends
    return -np.inf if lower is None else lower, np.inf if upper is None else upper


def _unpickled(text: bytes, folders: list[bytes], summary: dict[str, Any] | None) -> "Result":
    return Result(_core.Saved(text, b"the result", folders), summary)


class Result(Displayed, Mapping[str, "Result"]):
    """The sets that one or more estimators found. It never changes, and threads may share it.

    Its attributes and methods are of the first estimator. It also maps each estimator's name to a
    result with that one alone: `result["ellipsoid"].lower`.
    """

    __module__ = "hullfit"

    def __init__(
        self,
        saved: _core.Saved,
        shown: dict[str, Any] | None = None,
        origin: Origin | None = None,
        inputs: Sequence[bytes] = (),
    ) -> None:
        self._saved = saved
        self._shown = shown
        self._origin = origin
        # The files that saving must not overwrite.
        self._inputs = list(inputs)
        self._tree: dict[str, Any] = json.loads(saved.brief())
        self._entry: dict[str, Any] = self._tree["results"][0]
        self._selected: dict[str, Result] = {}

    # By estimator.

    def __getitem__(self, name: str) -> "Result":
        names = list(self)
        if name not in names:
            raise KeyError(f"there is no estimator {name!r}; the result has {', '.join(names)}")
        if len(names) == 1:
            return self
        if name not in self._selected:
            saved = self._saved.select(names.index(name))
            self._selected[name] = Result(saved, None, self._origin, self._inputs)
        return self._selected[name]

    def __iter__(self) -> Iterator[str]:
        return (entry["name"] for entry in self._tree["results"])

    def __len__(self) -> int:
        return len(self._tree["results"])

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    # What was found.

    @property
    def name(self) -> str:
        """The estimator's."""
        return str(self._entry["name"])

    @property
    def parameters(self) -> tuple[str, ...]:
        """Their names, in the order of every vector."""
        return tuple(self._tree["parameters"])

    @property
    def status(self) -> str:
        """One of "ok", "unbounded", "empty" (the data contradict the assumptions) and "failed"."""
        return str(self._entry["status"])

    @property
    def meaning(self) -> str:
        """With "constant" the set holds the one true value; with "varying" it moves inside."""
        return str(self._entry["meaning"])

    @property
    def lower(self) -> Floats:
        """The intervals' lower ends: −inf where there is none, and NaN if there is no set."""
        return self._vector("lower", -np.inf)

    @property
    def upper(self) -> Floats:
        """The intervals' upper ends: inf where there is none, and NaN if there is no set."""
        return self._vector("upper", np.inf)

    @property
    def estimate(self) -> Floats | None:
        """The point of the set that fits best, or None if none is known."""
        return None if self._entry.get("estimate") is None else self._vector("estimate", np.nan)

    @property
    def center(self) -> Floats:
        """The method's centre, which need not lie in the set."""
        return self._vector("center", np.nan)

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """(lower, upper) by parameter."""
        return dict(zip(self.parameters, zip(self.lower.tolist(), self.upper.tolist())))

    @property
    def derived(self) -> dict[str, tuple[float, float]]:
        """(lower, upper) by derived quantity."""
        return {name: _interval(ends) for name, ends in self._entry.get("derived", {}).items()}

    @property
    def certified(self) -> bool:
        """Whether the claims are proved in spite of rounding."""
        return bool(self._entry.get("certified"))

    @property
    def tight(self) -> bool:
        """Whether the intervals are the narrowest possible."""
        return bool(self._entry.get("tight"))

    @property
    def complete(self) -> bool:
        """False if the set was too large to keep, so that a simpler one around it stands in."""
        return bool(self._entry["complete"])

    @property
    def rows(self) -> int:
        """How many samples were used."""
        return int(self._tree["rows"])

    @property
    def notes(self) -> list[str]:
        """Sentences that the user should read, on the data and from the estimator."""
        return [*self._tree.get("notes", []), *self._entry.get("notes", [])]

    @property
    def warnings(self) -> list[str]:
        """What the host's checks found, such as a set that leaves out a feasible point."""
        return list(self._tree.get("warnings", []))

    def __getattr__(self, key: str) -> Any:
        """The other keys of the JSON, such as `gap`, `conflict`, `validation` and `dynamics`."""
        if key not in _OTHER_KEYS:
            raise AttributeError(f"'Result' object has no attribute {key!r}", name=key, obj=self)
        return copy.deepcopy(self._entry.get(key, self._tree.get(key)))

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *_OTHER_KEYS]

    @property
    def set(self) -> Set:
        """The set itself. Raises `InputError` if the status is "empty" or "failed"."""
        found = Set(self._saved.set(), self.parameters, (getattr, (self, "set")))
        warn([] if self.complete else [_OUTER], Note)
        return found

    # New data. The keywords are `rows`, `missing`, `threads` and those that say how to read a file.

    def predict(self, data: Data, *, noise_free: bool = False, **keywords: Any) -> Answers:
        """Where each measurement may fall, or with `noise_free` the model's value.

        The columns are OUTPUT_lower and OUTPUT_upper. For a DataFrame this is a DataFrame with its
        index, and otherwise a `Table` with `row`, from 1. Rows that only serve lags are left out.
        """
        return self._ask("predict", data, keywords, noise_free=noise_free)

    def check(self, data: Data, *, all: bool = False, **keywords: Any) -> Answers:
        """The rows that the set cannot explain, with their outputs and bands, as in `predict`.

        With `all` it has every row, and a last column `flagged`.
        """
        return self._ask("check", data, keywords, all=all)

    def invert(
        self, data: Data, column: str, *, within: tuple[float, float] | None = None, **keywords: Any
    ) -> Answers:
        """Every value of `column` that could have given each row: its ends, and how many `pieces`.

        By default it searches the training range and as much again on each side.
        """
        if within is not None and np.shape(within) != (2,):
            raise InputError(f"within must be (low, high), but is {within!r}")
        return self._ask("invert", data, keywords, within=within, **{"for": column})

    def simulate(self, data: Data, **keywords: Any) -> Answers:
        """A dynamic model run on the inputs alone, without noise, over the whole set.

        `attrs["fit_percent"]` has the fit of the estimate's run, by output.
        """
        return self._ask("simulate", data, keywords)

    def response(
        self,
        *,
        step: int | None = None,
        frequency: int | None = None,
        input: str | None = None,
        sample_time: float | None = None,
        threads: int | None = None,
    ) -> Table:
        """The envelope of a dynamic model's response, at so many steps or frequencies."""
        asked = {"step": step, "frequency": frequency, "input": input, "sample_time": sample_time}
        table: Table = self._ask("response", None, {"threads": threads}, **asked)
        return table

    # Pictures.

    def plot(
        self,
        data: Data | None = None,
        *,
        ax: "Axes | None" = None,
        x: str | None = None,
        output: str | None = None,
        **keywords: Any,
    ) -> "Axes":
        """Draws the measurements, the band and the flagged rows, and returns the axes.

        By default the data are the fit's, and `x` is a static model's only input, or else the row.
        A result that was loaded or unpickled has no data, and without any draws its set.
        """
        from . import _plot

        if data is not None:
            source = source_of(data, keywords)
            if source.files:
                source = Source([], self._saved.read(source.files, flags_of(keywords, _flags.DATA)))
        elif self._origin is None or self.status in ("empty", "failed"):
            return self.plot_set(ax=ax)
        else:
            source = Source([], self._origin.run.table(), self._origin.labels)
            block = self.pipeline["data"]
            keywords = {"rows": block.get("rows") if isinstance(block, dict) else None, **keywords}
        inputs, has_lags = self._saved.reads()
        if x is None and len(inputs) == 1 and not has_lags:
            x = inputs[0]
        checked = self.check(source._replace(labels=None), all=True, **keywords)
        return _plot.draw_band(checked, source, ax, x, output)

    def plot_set(
        self, first: str | int = 0, second: str | int = 1, *, ax: "Axes | None" = None
    ) -> "Axes":
        """Draws each estimator's set as its shadow on two parameters, and returns the axes."""
        from . import _plot

        return _plot.draw_sets(self, first, second, ax)

    # Keeping it.

    def to_dict(self) -> dict[str, Any]:
        """What `save` writes, with None for an infinite or unknown number."""
        tree: dict[str, Any] = json.loads(self._saved.json())
        return tree

    def save(self, path: Path) -> None:
        """Writes the program's JSON, for it or `hullfit.load`. A file is replaced in one step."""
        _core.write(encoded(path), self._saved.json(), self._inputs)

    def report(self, path: Path) -> None:
        """Writes the program's HTML report on the whole run. It needs the data of the fit."""
        _core.write(encoded(path), self._require_origin("a report").run.report(), self._inputs)

    @property
    def pipeline(self) -> dict[str, Any]:
        """The job as a pipeline, for `hullfit.run` or `hullfit.compare`. It has no arrays."""
        return self._require_origin("the pipeline").run.pipeline()

    def __reduce__(self) -> tuple[Callable[..., "Result"], tuple[Any, ...]]:
        return _unpickled, (self._saved.json(), self._saved.folders(), self._shown)

    def __deepcopy__(self, memo: object) -> "Result":
        return self

    def _require_origin(self, what: str) -> Origin:
        if self._origin is None:
            raise InputError(f"{what} needs the fit itself, which is not saved; fit again")
        return self._origin

    def _vector(self, key: str, if_null: float) -> Floats:
        values = self._entry.get(key)
        if values is None:
            return np.full(len(self.parameters), np.nan)
        return np.array([if_null if value is None else value for value in values], float)

    def _ask(self, command: str, data: Data | None, keywords: dict[str, Any], **own: Any) -> Any:
        flags = flags_of(keywords, _flags.DATA) | flags_of(own)
        if data is None and command != "response":
            raise InputError(f"{command} needs data")
        source = source_of(data, keywords)
        answers = self._saved.ask(command, source.files, source.table, flags)
        answers[1].extend([] if self.complete else [_OUTER])
        return table_of(answers).labelled(source.labels)

    def _summary(self) -> Summary:
        if self._shown is not None:
            return Summary(**self._shown)
        results = list(self.values())
        grid = [["", *self]]
        spans = [{**result.intervals, **result.derived} for result in results]
        for name in dict.fromkeys(name for each in spans for name in each):
            ends = [each.get(name, (np.nan, np.nan)) for each in spans]
            grid.append([name, *("-" if np.isnan(end[0]) else _core.outward(*end) for end in ends)])
        grid += [[], *([key, *(getattr(each, key) for each in results)] for key in _WORDS)]
        for key in ("tight", "certified"):
            grid.append([key, *("yes" if getattr(each, key) else "no" for each in results)])
        notes = [
            f"{entry['name']}: {note}"
            for entry in self._tree["results"]
            for note in [entry.get("message"), *entry.get("notes", [])]
            if note
        ]
        count = len(self.parameters)
        return Summary(
            f"{count} parameter{'' if count == 1 else 's'} from {self.rows} rows",
            self.warnings + self._tree.get("notes", []),
            [{"heading": "", "grid": grid, "notes": notes}],
        )


_WORDS = ("status", "meaning")
_OTHER_KEYS = (
    *("plugin", "options", "message", "shape", "volume", "attained", "gap", "reliability"),
    *("conflict", "dynamics", "training", "validation", "details", "seconds"),
    *("skipped", "records", "model", "noise", "auto_bound", "least_squares", "ranges", "track"),
    *("refused", "wrong"),
)
