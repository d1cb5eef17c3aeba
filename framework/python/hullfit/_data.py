"""What a user passes as data: files, DataFrames, dicts of arrays or matrices."""

import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Union

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._columns import Column, column_of, unwrapped
from ._errors import InputError
from ._flags import READING, Path, encoded, flags_of

if TYPE_CHECKING:
    import pandas

Record = Union[Path, "pandas.DataFrame", Mapping[Any, Any], NDArray[Any]]
Data = Union[Record, Sequence[Record], "Source"]


class _Arrays(NamedTuple):
    """As `data::ArrayRecord` in the library."""

    source: str
    columns: list[Column]
    notes: list[str]
    first_row: int


class Source(NamedTuple):
    """Either files or a table."""

    files: list[bytes]
    table: _core.Table | None = None
    # The rows' labels, if they came from pandas.
    labels: "pandas.Index | None" = None


def is_pandas(given: object, kind: str) -> bool:
    """Without importing it: whoever has such an object has done that."""
    return isinstance(given, getattr(sys.modules.get("pandas"), kind, ()))


def _name_of(label: object) -> str:
    if isinstance(label, tuple):
        return ".".join(str(level) for level in label if level != "")
    return str(label)


def _labels_of(record: Any, source: str) -> "pandas.Index | None":
    if is_pandas(record, "DataFrame") or is_pandas(record, "Series"):
        return record.index
    if not isinstance(record, Mapping):
        return None
    indexes = {name: each.index for name, each in record.items() if is_pandas(each, "Series")}
    first = next(iter(indexes), None)
    for name, index in indexes.items():
        if not index.equals(indexes[first]):
            raise InputError(
                f"{source}: the Series '{first}' and '{name}' have different indexes, so their "
                "rows may not belong together; align them in a DataFrame, or pass arrays"
            )
    return indexes.get(first)


def _fields_of(record: Any) -> tuple[str, ...]:
    return record.dtype.names or () if isinstance(record, np.ndarray) else ()


def _named_parts(record: Any, source: str) -> list[tuple[object, Any]]:
    if is_pandas(record, "DataFrame") or isinstance(record, Mapping):
        return list(record.items())
    if is_pandas(record, "Series"):
        return [(record.name, record)]
    if fields := _fields_of(record):
        return [(field, record[field]) for field in fields]
    if isinstance(record, (np.ndarray, list, tuple)):
        return [(None, record)]
    raise InputError(
        f"{source} must be a path, a DataFrame, a dict of arrays or a matrix, "
        f"but is a {type(record).__name__}"
    )


def _vectors(label: object, part: Any, source: str) -> Iterator[tuple[str, NDArray[Any]]]:
    """A matrix gives its columns, named as those of a MAT file's."""
    name = _name_of(label)
    place = source if label is None else f"{source}, column '{name}'"
    try:
        array = unwrapped(part)
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
    if isinstance(array, np.matrix):
        array = np.asarray(array)
    if array.ndim > 2:
        raise InputError(f"{place}: expected a vector or a matrix, but the shape is {array.shape}")
    if array.ndim == 2 and (label is None or array.shape[1] != 1):
        for j in range(array.shape[1]):
            yield f"{'c' if label is None else name + '_'}{j + 1}", array[:, j]
    else:
        yield "c1" if label is None else name, array[:, 0] if array.ndim == 2 else array


def _arrays_of(record: Any, source: str, names: Any, first_row: int) -> _Arrays:
    vectors = [each for part in _named_parts(record, source) for each in _vectors(*part, source)]
    if names is not None:
        names = names.replace(" ", "").split(",") if isinstance(names, str) else list(names)
        if len(names) != len(vectors):
            raise InputError(f"{source}: {len(names)} names for {len(vectors)} columns")
        vectors = [(str(name), vector) for name, (_, vector) in zip(names, vectors)]
    if is_pandas(record, "DataFrame"):
        taken = {name for name, _ in vectors}
        for level, label in enumerate(record.index.names):
            if label is not None and _name_of(label) not in taken:
                vectors.append((_name_of(label), unwrapped(record.index.get_level_values(level))))
    row_count = next((len(vector) for _, vector in vectors if vector.ndim == 1), 1)
    columns = []
    for name, vector in vectors:
        column = column_of(name, vector if vector.ndim == 1 else vector.reshape(1), first_row)
        if vector.ndim == 0:
            column = column._replace(values=np.broadcast_to(column.values, row_count))
        columns.append(column)
    return _Arrays(source, columns, _notes_on(columns, source), first_row)


def _notes_on(columns: list[Column], source: str) -> list[str]:
    narrow = [column.name for column in columns if column.is_single_precision]
    if not narrow:
        return []
    return [
        f"In {source}, {narrow[0]}{' and others have' if narrow[1:] else ' has'} fewer digits than "
        "float64. The values are taken as they stand, so the bounds must cover their rounding."
    ]


def _records_of(data: Any) -> Sequence[Any]:
    """A list is several records, unless it is the rows of one."""
    if not isinstance(data, (list, tuple)) or not data or isinstance(data[0], (list, tuple)):
        return [data]
    if all(isinstance(row, Mapping) and not any(map(np.ndim, row.values())) for row in data):
        names = dict.fromkeys(name for row in data for name in row)
        return [{name: [row.get(name) for row in data] for name in names}]
    is_record = isinstance(data[0], (str, os.PathLike, Mapping)) or np.ndim(data[0]) == 2
    return data if is_record or _fields_of(data[0]) else [data]


def source_of(
    data: Data | None, keywords: Mapping[str, Any], source: str = "the data", first_row: int = 0
) -> Source:
    """`source` names the data in messages. Of the keywords, `names` and `threads` apply."""
    if data is None:
        return Source([])
    if isinstance(data, Source):
        return data
    records = _records_of(data)
    files = [encoded(each) for each in records if isinstance(each, (str, os.PathLike))]
    if len(files) == len(records):
        return Source(files)
    if files:
        raise InputError(f"{source} mix files with arrays; hullfit.read gives a file's arrays")
    for keyword in READING:
        if keyword != "names" and keywords.get(keyword) is not None:
            raise InputError(f"'{keyword}' applies to a file, not to arrays; remove it")
    sources = [f"record {i + 1}" for i in range(len(records))] if records[1:] else [source]
    labels = [_labels_of(record, name) for record, name in zip(records, sources)]
    table = _core.Table(
        [_arrays_of(*each, keywords.get("names"), first_row) for each in zip(records, sources)],
        flags_of({"threads": keywords.get("threads")}),
    )
    first, *others = labels
    if first is None or any(each is None for each in others):
        return Source([], table)
    return Source([], table, first.append(others) if others else first)
