"""Pictures on Matplotlib's axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import NDArray

from . import _core
from ._columns import Floats
from ._data import Source, is_pandas
from ._errors import InputError
from ._flags import encoded
from ._result import Result
from ._set import position_of
from ._table import Table

_FLAG_COLOR = "tab:red"
_SHADE = 0.35
# Past this many rows the dots shrink, and a vector file holds them as an image.
_MANY_ROWS = 2000
# A set's frame leaves this share of its width free on each side.
_MARGIN = 0.1


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.gca()


def _plain(text: object) -> str:
    """Matplotlib would typeset what lies between two dollar signs."""
    return _core.printable(str(text)).replace("$", r"\$")


def _fill(ax: Axes, x: NDArray[Any], ends: tuple[Floats, Floats], **style: Any) -> None:
    """An infinite end runs to the edge of the frame, where Matplotlib would leave a blank."""
    is_open = np.isinf(ends).any(axis=0)
    band = ax.fill_between(x, *ends, alpha=_SHADE, linewidth=0, **style)
    if not is_open.any():
        return
    for values in ends:
        if np.isfinite(values).any():
            ax.plot(x, values, alpha=0)
    bottom, top = ax.set_ylim(ax.get_ylim())
    lower, upper = np.clip(ends, bottom, top)
    band.remove()
    ax.fill_between(x, lower, upper, color=band.get_facecolor(), linewidth=0, **style)


def _horizontal(
    source: Source, table: _core.Table, rows: NDArray[Any], name: str | None
) -> tuple[NDArray[Any], str]:
    if name is not None:
        position = table.find(encoded(name))
        if position is None:
            raise InputError(f"x: '{name}' is not one of the columns {', '.join(table.names())}")
        return table.column(position)[rows - 1], name
    labels = source.labels
    if labels is None or is_pandas(labels, "MultiIndex") or labels.dtype.kind not in "iufM":
        return rows, "row"
    return labels[rows - 1].to_numpy(), "index" if labels.name is None else labels.name


def draw_band(
    checked: Table, source: Source, ax: Axes | None, x: str | None, output: str | None
) -> Axes:
    """`checked` is from `check` with `all`, on the source's table."""
    assert source.table is not None
    outputs = list(checked)[1:-1:3]
    if output is not None and output not in outputs:
        raise InputError(f"'{output}' is not one of the outputs {', '.join(outputs)}")
    position = 1 + 3 * outputs.index(output or outputs[0])
    places, label = _horizontal(source, source.table, checked["row"], x)
    order = np.argsort(places, kind="stable")
    places = places[order]
    columns = [values[order] for values in checked.values()]
    measured, lower, upper = columns[position:position + 3]
    is_flagged = columns[-1]
    ax = _axes(ax)
    is_many = len(places) > _MANY_ROWS
    dots = {"linestyle": "", "rasterized": is_many}
    size = 1 if is_many else 4
    ax.plot(places, measured, marker=".", markersize=size, color="0.2", label="measured", **dots)
    _fill(ax, places, (lower, upper), label="band", rasterized=is_many)
    if is_flagged.any():
        flagged = places[is_flagged], measured[is_flagged]
        ax.plot(*flagged, marker="x", color=_FLAG_COLOR, label="flagged", **dots)
    ax.set(xlabel=_plain(label), ylabel=_plain(output or outputs[0]))
    ax.legend(loc="upper right" if is_many else "best")
    return ax


def _frame(sides: Floats) -> tuple[float, float]:
    """Around the finite ends of some intervals."""
    ends = sides[np.isfinite(sides)]
    low, high = (ends.min(), ends.max()) if ends.size else (0.0, 0.0)
    margin = _MARGIN * (high - low) or _MARGIN * abs(high) or 1.0
    return low - margin, high + margin


def _anticlockwise(corners: Floats) -> Path:
    """Polygons that turn the same way fill as their union, with no seams."""
    x, y = (corners - corners[0]).T
    corners = corners if x @ np.roll(y, -1) >= y @ np.roll(x, -1) else corners[::-1]
    return Path([*corners, corners[0]], closed=True)


def draw_sets(result: Result, first: str | int, second: str | int, ax: Axes | None) -> Axes:
    """Varying sets are dashed, and a dot marks each estimate."""
    shown = [each for each in result.values() if each.status in ("ok", "unbounded")]
    if not shown:
        raise InputError(f"there is no set to draw: the status is {result.status}")
    ax = _axes(ax)
    if len(result.parameters) == 1:
        return _draw_intervals(shown, ax)
    pair = [position_of(each, result.parameters) for each in (first, second)]
    points = [[] if each.estimate is None else [each.estimate] for each in shown]
    known = np.vstack([[each.lower, each.upper, *point] for each, point in zip(shown, points)])
    window = [_frame(known[:, j]) for j in pair]
    if ax.has_data():
        limits = ax.get_xlim(), ax.get_ylim()
        window = [(min(*own, *other), max(*own, *other)) for own, other in zip(window, limits)]
    for each, point in zip(shown, points):
        # The dot takes the axes' next colour, even where there is no estimate.
        (dot,) = ax.plot(*np.reshape(point, (-1, known.shape[1])).T[pair], "o", markersize=4)
        polygons = [corners for corners in each.set.outline(first, second, window) if len(corners)]
        style = {
            "edgecolor": dot.get_color(),
            "facecolor": to_rgba(dot.get_color(), _SHADE / len(shown) ** 0.75),
            "linestyle": "--" if each.meaning == "varying" else "-",
            "linewidth": 1.5 if len(polygons) == 1 else 0.3,
        }
        path = Path.make_compound_path(*map(_anticlockwise, polygons))
        ax.add_patch(PathPatch(path, label=_plain(each.name), **style))
    ax.locator_params(axis="x", nbins=5)
    names = [_plain(result.parameters[j]) for j in pair]
    ax.set(xlim=window[0], ylim=window[1], xlabel=names[0], ylabel=names[1])
    ax.legend()
    return ax


def _draw_intervals(shown: list[Result], ax: Axes) -> Axes:
    sides = np.array([[each.lower[0], each.upper[0]] for each in shown])
    window = _frame(sides)
    for number, (each, side) in enumerate(zip(shown, np.clip(sides, *window))):
        ax.plot(side, [number, number], marker="|", markersize=12, linewidth=3)
        if each.estimate is not None:
            ax.plot(each.estimate, number, marker="o", color="0.2")
    ax.set_yticks(range(len(shown)), [_plain(each.name) for each in shown])
    ax.set(xlim=window, xlabel=_plain(shown[0].parameters[0]))
    return ax


def draw_track(rows: Table, name: str, conflicts: list[int], ax: Axes | None) -> Axes:
    """The frame fits the usual interval, since the first after a start are far wider."""
    if f"{name}_lower" not in rows:
        raise InputError(f"'{name}' is not a parameter or a derived quantity")
    ends = rows[f"{name}_lower"], rows[f"{name}_upper"]
    ax = _axes(ax)
    widths = ends[1] - ends[0]
    is_finite = np.isfinite(widths)
    if is_finite.any():
        is_usual = is_finite & (widths <= 4 * np.median(widths[is_finite]))
        ax.set_ylim(_frame(np.array(ends)[:, is_usual]))
    _fill(ax, rows["row"], ends, step="post", label="interval")
    lines = {"color": _FLAG_COLOR, "linewidth": 1, "transform": ax.get_xaxis_transform()}
    if conflicts:
        ax.vlines(conflicts, 0, 1, label="conflict", **lines)
    ax.set(xlabel="row", ylabel=_plain(name))
    ax.legend()
    return ax
