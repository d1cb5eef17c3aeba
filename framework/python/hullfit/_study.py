"""A pipeline repeated over a grid of settings and over simulated errors."""

import importlib.util
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _core
from ._commands import Pipeline, task_of_pipeline
from ._data import Data
from ._errors import InputError, warn
from ._flags import Path, encoded
from ._summary import Displayed, Summary
from ._table import Answers, Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COUNTS = ("seed", "ok", "unbounded", "empty", "failed", "refused", "held")
_MARKERS = "os^Dvx+"
_DASHES = ("-", "--", ":", "-.")


def _table_of(columns: dict[str, list[Any]]) -> Table:
    table = Table()
    for name, cells in columns.items():
        is_plain = all(isinstance(cell, (float, bool)) for cell in cells)
        values = np.array(cells, dtype=None if is_plain else object)
        table.add(name, values.astype(np.int64) if is_plain and name in _COUNTS else values)
    return table


def _framed(table: Table) -> Answers:
    return table.to_pandas() if importlib.util.find_spec("pandas") else table


class Study(Displayed):
    """What `hullfit.study` found. It prints as the program's table.

    `runs` and `medians` are DataFrames, or without pandas `Table`s of the same columns.
    """

    __module__ = "hullfit"

    def __init__(self, found: _core.Study) -> None:
        self._found = found
        self._inputs = found.inputs()

    @property
    def runs(self) -> Answers:
        """A line for each run: the columns of `--csv`, and the `message` of one with no answer."""
        return _framed(_table_of(self._found.runs()))

    @property
    def medians(self) -> Answers:
        """A line for each grid point and estimator.

        It has the count of each status, how many runs `held` the truth, and the medians
        `NAME_width`, `volume` and `seconds`, each with its quartiles `_q1` and `_q3`. An empty set
        counts as 0 and an unbounded one as infinite.
        """
        return _framed(_table_of(self._found.medians()))

    def save_csv(self, path: Path) -> None:
        """Writes a line for each run. As with all that follow, a file is replaced in one step."""
        self._write(path, "csv")

    def save_latex(self, path: Path) -> None:
        """Writes the table as a LaTeX `tabular`."""
        self._write(path, "latex")

    def save_svg(self, path: Path) -> None:
        """Writes the plots as one figure for print."""
        self._write(path, "svg")

    def report(self, path: Path) -> None:
        """Writes the HTML report of `hullfit study`."""
        self._write(path, "report")

    def plot(
        self, measure: str = "volume", *, x: str | None = None, ax: "Axes | None" = None
    ) -> "Axes":
        """Draws medians with their quartiles against a varied key, and returns the axes.

        `measure` is "volume", "seconds", or a parameter or derived quantity for its width. `x` is
        by default the first key with numeric values. Each estimator gets a line at each value of
        the other keys. A median of 0 or infinity is marked on the frame's edge.
        """
        from ._plot import _axes, _plain

        medians = self._found.medians()
        column = measure if measure in ("volume", "seconds") else f"{measure}_width"
        if column not in medians:
            raise InputError(f"'{measure}' is not volume, seconds or a quantity of the study")
        axes = {key: (scale, places) for key, scale, places in self._found.axes()}
        x = x or next((key for key in axes if axes[key][1]), next(iter(axes), "estimator"))
        if x not in (*axes, "estimator"):
            raise InputError(f"x: '{x}' is not one of the varied keys {', '.join(axes)}")
        names = list(dict.fromkeys(medians[x]))
        scale, places = axes.get(x, (x, []))
        place_of = dict(zip(names, places or range(len(names))))
        along = [float(place_of[name]) for name in medians[x]]
        lines: dict[str, list[int]] = {}
        for row, estimator in enumerate(medians["estimator"]):
            others = [f"{key} = {medians[key][row]}" for key in axes if key != x]
            if not np.isnan(medians[column][row]):
                lines.setdefault(", ".join([estimator, *others]), []).append(row)

        ax = _axes(ax)
        for index, (label, rows) in enumerate(lines.items()):
            rows.sort(key=along.__getitem__)
            at = np.array(along)[rows]
            figures = np.array([medians[column + end] for end in ("_q1", "", "_q3")])[:, rows]
            _draw_line(ax, at, figures, _plain(label), index, is_joined=bool(places))
        if not places:
            ax.set_xticks(range(len(names)), [_plain(name) for name in names])
        elif min(places) > 0:
            ax.set_xscale("log")
            ax.set_xticks(places, [f"{place:g}" for place in places])
            ax.set_xticks([], minor=True)
        if any(0 < value < np.inf for value in medians[column]):
            ax.set_yscale("log")
        ax.set_xlabel(_plain(scale))
        ax.set_ylabel(_plain(measure if measure == column else f"width of {measure}"))
        ax.set_title("Simulated data" if "held" in medians else "Measured data")
        if lines:
            ax.legend(fontsize="small")
        return ax

    def _write(self, path: Path, form: str) -> None:
        _core.write(encoded(path), self._found.content(form), self._inputs)

    def _summary(self) -> Summary:
        return Summary(**self._found.summary())


def _draw_line(
    ax: "Axes", at: Any, figures: Any, label: str, index: int, *, is_joined: bool
) -> None:
    """`figures` has the lower quartiles, the medians and the upper quartiles."""
    lower, median, upper = np.where((figures > 0) & np.isfinite(figures), figures, np.nan)
    style: dict[str, Any] = {"marker": _MARKERS[index % len(_MARKERS)], "fillstyle": "none"}
    dashes = _DASHES[index % len(_DASHES)] if is_joined else "none"
    (line,) = ax.plot(at, median, linestyle=dashes, label=label, **style)
    ax.vlines(at, lower, upper, color=line.get_color(), linewidth=0.8)
    edge = {"transform": ax.get_xaxis_transform(), "color": line.get_color(), "clip_on": False}
    for height, value, word in ((0, 0, " 0"), (1, np.inf, " ∞")):
        for place in at[figures[1] == value]:
            ax.plot(place, height, **style, **edge)
            ax.text(place, height, word, verticalalignment="bottom", **edge)


def study(
    pipeline: Pipeline,
    data: Data | None = None,
    *,
    truth: Mapping[str, float] | None = None,
    errors: Literal["uniform", "gaussian", "corners"] | None = None,
    seeds: int | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    all_methods: bool = False,
    **keywords: Any,
) -> Study:
    """Runs a pipeline at each point of a grid, as `hullfit study` does.

    `truth`, `errors`, `seeds` and `vary` take the place of those keys of its `study` block, as in
    vary={"noise.bound": [0.1, 0.2]}. With a truth the outputs are simulated on the data's inputs.
    `all_methods` adds every method of each plugin. The keywords are set, threads and plugin_path.

    Raises `InputError` for bad input. A run that fails is a line in the results, with a warning.
    """
    if vary is not None:
        vary = {key: list(each) if isinstance(each, range) else each for key, each in vary.items()}
    given = {"truth": truth, "errors": errors, "seeds": seeds, "vary": vary}
    settings = {f"study.{key}": value for key, value in given.items() if value is not None}
    keywords["set"] = settings | dict(keywords.get("set") or {})
    found = _core.Study(task_of_pipeline(pipeline, data, None, keywords), all_methods)
    warn(found.warnings())
    return Study(found)
