"""The commands that fit, and those that open files."""

import json
import os
from collections.abc import Collection, Mapping, Sequence
from numbers import Integral
from typing import Any, Union

import numpy as np

from . import _core, _flags
from ._data import Data, Source, source_of
from ._errors import InputError, Note, warn
from ._flags import Path, encoded, flags_of
from ._result import Origin, Result
from ._table import Table

Pipeline = Path | Mapping[str, Any]
# Other data, or (first, last) of the fit's own rows.
HeldOut = Union[Data, tuple[int, int], None]
Equations = str | Sequence[str] | None

_SOURCES = {"data": "the data", "validate": "the validation data"}


def _tables(
    data: Data | None, validate: HeldOut, keywords: dict[str, Any], flags: _flags.Flags
) -> tuple[list[bytes], _core.Table | None, _core.Table | None]:
    """The data's files, and both tables. `validate` also becomes a setting of its block."""
    source = source_of(data, keywords)
    if source.table:
        flags.pop("names", None)
    if validate is None:
        return source.files, source.table, None
    if isinstance(validate, (tuple, list)) and all(isinstance(row, Integral) for row in validate):
        held_out, block = Source([]), {"rows": list(validate)}
    else:
        held_out = source_of(validate, {"names": keywords.get("names")}, _SOURCES["validate"])
        block = {"file": [os.fsdecode(file) for file in held_out.files]} if held_out.files else {}
    flags["set"] = flags_of({"set": {"validate": block}})["set"] + flags.get("set", [])
    return source.files, source.table, held_out.table


def task_of_fit(
    data: Data,
    equations: Equations,
    validate: HeldOut,
    keywords: dict[str, Any],
    allowed: Collection[str],
) -> _core.Task:
    """A job as `hullfit fit` takes it."""
    flags = flags_of(keywords, allowed)
    texts: Any = equations if isinstance(equations, (list, tuple)) else [equations]
    texts = [] if equations is None else texts
    if not all(isinstance(text, str) for text in texts):
        raise InputError('an equation must be text, such as "y = a*x + b"')
    if not texts and "arx" not in flags and "oe" not in flags:
        raise InputError('the equation is missing; give one such as "y = a*x + b", or arx or oe')
    files, table, held_out = _tables(data, validate, keywords, flags)
    return _core.Task.of_fit(files, [encoded(text) for text in texts], flags, table, held_out)


def task_of_pipeline(
    pipeline: Pipeline,
    data: Data | None,
    validate: HeldOut,
    keywords: dict[str, Any],
    allowed: Collection[str] = _flags.PIPELINE,
) -> _core.Task:
    """A job as `hullfit run` takes it. A dict's `data` and `validate` may be arrays themselves."""
    flags = flags_of(keywords, allowed)
    own = {}
    if isinstance(pipeline, Mapping):
        pipeline = dict(pipeline)
        own = {key: source_of(_take_arrays(pipeline, key), {}, _SOURCES[key]) for key in _SOURCES}
    elif not isinstance(pipeline, (str, os.PathLike)):
        raise InputError(f"a pipeline is a path or a dict, but this is a {type(pipeline).__name__}")
    files, table, held_out = _tables(data, validate, keywords, flags)
    if files:
        flags["data"] = files
    elif table is None and own:
        table = own["data"].table
    if validate is None and own:
        held_out = own["validate"].table
    return _core.Task.of_pipeline(pipeline, flags, table, held_out)


def _take_arrays(pipeline: dict[str, Any], key: str) -> Any:
    """Takes a DataFrame or a dict of arrays out of a block, so that it never becomes text."""
    block: Any = pipeline.get(key)
    if isinstance(block, Mapping) and "values" in block and "file" not in block:
        arrays = block["values"]
        columns = arrays.values() if isinstance(arrays, Mapping) else [arrays]
        if not any(hasattr(column, "shape") for column in columns):
            return None
        pipeline[key] = {name: value for name, value in block.items() if name != "values"}
        return arrays
    is_columns = isinstance(block, Mapping) and block.keys().isdisjoint(("file", *_flags.DATA))
    if hasattr(block, "shape") or (is_columns and any(map(np.ndim, block.values()))):
        return pipeline.pop(key)
    return None


def _finish(task: _core.Task, is_comparison: bool, source: Source) -> Result:
    finished = _core.Run(task, is_comparison)
    origin = Origin(finished, source.labels)
    result = Result(finished.saved(), finished.summary(), origin, task.inputs())
    warn(finished.warnings() + result.warnings)
    return result


def fit(
    data: Data,
    equation: Equations = None,
    *,
    bound: float | str | tuple[float | str, float | str] | None = None,
    validate: HeldOut = None,
    compare: bool = False,
    **keywords: Any,
) -> Result:
    """Finds every value of the parameters that fits the data within the bound.

    `data` is a path, a DataFrame, a dict of arrays or a matrix, or a list of those as records. The
    names in `equation` (one or a list) that are not columns are the parameters. `bound` is the
    largest error: a number, an expression of columns, (low, high) or "auto". `validate` is data to
    hold out, or (first, last) of the rows. `compare` runs every estimator that accepts the problem.

    The other keywords mirror the flags of `hullfit fit`:

    - errors: confidence, shape, margin, energy, outliers
    - parameters: prior={"tau": (10, 1000)}, constraints=["a <= b"], derived={"gain": "b/(1 - a)"}
    - model: signals={"v": "x[k] - x[k-1]"}; arx or oe, with input, na or nf, nb, nk, intercept
    - rows: rows=(first, last), counted from 1, and missing="skip"
    - files: names, skip, delimiter, decimal, dates, encoding, sheet, variable
    - the rest: plugin, plugin_path, threads, and set={"noise.columns.x": 0.01} for any other key

    Raises `InputError` for bad input. An empty set is a result, with a warning.
    """
    if data is None:
        raise InputError("the data are None")
    allowed = _flags.MODEL + _flags.DATA + _flags.PIPELINE
    source = source_of(data, keywords)
    task = task_of_fit(source, equation, validate, {"bound": bound, **keywords}, allowed)
    return _finish(task, compare, source)


def run(
    pipeline: Pipeline, data: Data | None = None, *, validate: HeldOut = None, **keywords: Any
) -> Result:
    """Runs a pipeline's estimators. It is a YAML file's path, or a dict with the same keys.

    `data` and `validate` take the place of its files. The keywords are set={"noise.bound": 0.1},
    threads and plugin_path.
    """
    source = source_of(data, keywords)
    return _finish(task_of_pipeline(pipeline, source, validate, keywords), False, source)


def compare(
    pipeline: Pipeline, data: Data | None = None, *, validate: HeldOut = None, **keywords: Any
) -> Result:
    """As `run`, and then every other plugin that accepts the problem. `refused` has the rest.

    With all_methods=True it also runs each other `method` of a plugin.
    """
    source = source_of(data, keywords)
    allowed = (*_flags.PIPELINE, "all_methods")
    return _finish(task_of_pipeline(pipeline, source, validate, keywords, allowed), True, source)


def _folders(plugin_path: Path | Sequence[Path] | None) -> list[bytes]:
    return flags_of({"plugin_path": plugin_path}).get("plugin-path", [])


def load(path: Path, *, plugin_path: Path | Sequence[Path] | None = None) -> Result:
    """Opens a result that `Result.save` or the program's `--json` wrote."""
    name = encoded(path)
    result = Result(_core.Saved(_core.read_result(name), name, _folders(plugin_path)))
    warn(result.warnings)
    return result


def read(path: Path | Sequence[Path], **keywords: Any) -> Table:
    """A data file's columns as a fit would read them, with NaN where a cell is no number.

    The keywords are names, skip, delimiter, decimal, dates, encoding, sheet and variable.
    """
    flags = flags_of(keywords, (*_flags.READING, "threads"))
    source = source_of(path, {})
    found = source.table or _core.read(source.files, flags)
    table = Table()
    table.attrs["notes"] = notes = found.notes()
    for position, name in enumerate(found.names()):
        try:
            table.add(name, found.column(position))
        except InputError as error:
            notes.append(f"a column is left out: {error}")
    if breaks := [int(row) for row in found.breaks()]:
        table.attrs["breaks"] = breaks
        notes.append(
            f"data row {breaks[0] + 1} does not follow on from the one before, which arrays cannot "
            "show; for a model with lags fit the file, or split them at attrs['breaks']"
        )
    warn(notes, Note)
    return table


def plugins(*, plugin_path: Path | Sequence[Path] | None = None) -> dict[str, dict[str, Any]]:
    """What each estimator declares, by name: as in `hullfit plugins --json`."""
    found = json.loads(_core.plugins(_folders(plugin_path)))
    warn(found["warnings"])
    return {plugin["name"]: plugin for plugin in found["plugins"]}
