"""The exact polytope of a record that is larger than memory, or than one machine."""

# The ignores are needed only where Dask is installed.
# mypy: warn-unused-ignores=False

import functools
import itertools
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas
from dask.dataframe import DataFrame  # type: ignore[attr-defined]
from dask.delayed import delayed

from . import _core, _flags
from ._commands import Equations, task_of_fit
from ._data import source_of
from ._errors import InputError, warn
from ._result import Result

__all__ = ["fit"]

# How many digests one task merges, and so holds in memory.
_FAN_IN = 4
_KEYWORDS = (*_flags.MODEL, "missing", "rows", "set")


@dataclass(frozen=True)
class _Job:
    """The user's arguments, from which any process can bind the model."""

    # One row, with the frame's columns and the name of its index.
    header: pandas.DataFrame
    equation: Equations
    keywords: dict[str, Any]
    most_rows: int

    def task(self) -> _core.Task:
        """The job as the library takes it."""
        keywords = dict(self.keywords)
        # It is refused whatever it holds.
        validate = None if keywords.pop("validate", None) is None else self.header
        return task_of_fit(self.header, self.equation, validate, keywords, _KEYWORDS)

    def sharding(self) -> _core.Sharding:
        """The bound model."""
        return _core.Sharding(self.task(), self.most_rows)


@dataclass(frozen=True)
class _Order:
    """What each task of a pass is given."""

    job: _Job
    asked: _core.Pass
    # How many rows precede each partition. Until that is known, each numbers its own from 1.
    starts: Sequence[int] | None
    reads_index: bool


@dataclass(frozen=True)
class _Stretch:
    """What a pass keeps of consecutive partitions."""

    digest: _core.Digest
    # How many rows precede it, by its digest's numbering.
    start: int
    # The count of each partition's rows, and a checksum of their numbers.
    partitions: list[tuple[int, int]]
    # Its first and last rows, as many as a sample reads besides its own.
    head: pandas.DataFrame
    tail: pandas.DataFrame

    @property
    def end(self) -> int:
        """How many rows precede the next."""
        return self.start + sum(length for length, _ in self.partitions)


def _table_of(rows: pandas.DataFrame, start: int = 0) -> _core.Table:
    table = source_of(rows, {"threads": 1}, first_row=start).table
    assert table is not None
    return table


def _edges(rows: pandas.DataFrame, span: int) -> tuple[pandas.DataFrame, pandas.DataFrame]:
    """Taken by position, since a slice would keep all the rows and their index alive."""
    positions = range(len(rows))
    return rows.take(positions[:span]), rows.take(positions[max(len(rows) - span, 0):])


def _chained(first: pandas.DataFrame, second: pandas.DataFrame) -> pandas.DataFrame:
    """An empty partition's types may be wrong, so it has no say in them."""
    if len(first) and len(second):
        return pandas.concat([first, second])
    return first if len(first) else second


def _digest(rows: pandas.DataFrame, order: _Order, partition_info: dict[str, Any]) -> _Stretch:
    sharding = order.job.sharding()
    start = 0 if order.starts is None else order.starts[partition_info["number"]]
    if not order.reads_index:
        rows = rows.copy(deep=False)
        rows.index = pandas.RangeIndex(len(rows))
    digest, checksum = _core.Digest(), 0
    if len(rows):
        table = _table_of(rows, start)
        digest = sharding.digest(order.asked, table)
        for position in range(len(table.names())):
            checksum = zlib.crc32(table.column(position).data, checksum)
    return _Stretch(digest, start, [(len(rows), checksum)], *_edges(rows, sharding.span()))


def _merge(order: _Order, *stretches: _Stretch) -> _Stretch:
    sharding = order.job.sharding()
    span = sharding.span()

    def join(earlier: _Stretch, later: _Stretch) -> _Stretch:
        digest = earlier.digest
        # Neither edge is long enough for a sample, so the seam has just those that read both.
        seam = _chained(earlier.tail, later.head)
        if len(seam) > span:
            table = _table_of(seam, earlier.end - len(earlier.tail))
            digest = sharding.merge(order.asked, digest, sharding.digest(order.asked, table), 0)
        return _Stretch(
            sharding.merge(order.asked, digest, later.digest, earlier.end - later.start),
            earlier.start,
            earlier.partitions + later.partitions,
            _edges(_chained(earlier.head, later.head), span)[0],
            _edges(_chained(earlier.tail, later.tail), span)[1],
        )

    return functools.reduce(join, stretches)


class _Record:
    """Runs passes over the columns that a job reads."""

    def __init__(self, frame: Any, job: _Job, scheduler: Any) -> None:
        self._job = job
        self._scheduler = scheduler
        sharding = job.sharding()
        needed = sharding.columns()
        names = _table_of(job.header).names()
        labels = [label for label, name in zip(frame.columns, names) if name in needed]
        self._frame = frame[labels]
        self._reads_index = len(labels) < len(needed)
        self._starts: list[int] | None = None
        self._partitions: list[tuple[int, int]] | None = None
        if sharding.reads_row():
            self._count_rows()

    def digest(self, asked: _core.Pass) -> _core.Digest:
        """Reads every partition once."""
        try:
            whole = self._reduce(asked)
        except InputError:
            if self._starts is not None:
                raise
            # Its message counts the rows of one partition. Meet it again, with those of the frame.
            whole = None
        if whole is None:
            self._count_rows()
            return self.digest(asked)
        self._partitions = self._partitions or whole.partitions
        for number, (before, now) in enumerate(zip(self._partitions, whole.partitions)):
            if before != now:
                raise InputError(
                    f"partition {number} has changed between two passes over the frame; seed what "
                    "is random, sort after a shuffle, or persist the frame"
                )
        self._set_lengths([length for length, _ in whole.partitions])
        return whole.digest

    def _count_rows(self) -> None:
        self._set_lengths(self._frame.map_partitions(len).compute(scheduler=self._scheduler))

    def _set_lengths(self, lengths: Sequence[int]) -> None:
        self._starts = list(itertools.accumulate(map(int, lengths), initial=0))

    def _reduce(self, asked: _core.Pass) -> _Stretch:
        order = delayed(_Order(self._job, asked, self._starts, self._reads_index), traverse=False)
        # So mapped, a partition is read and digested in one task, and is never stored or sent.
        level = self._frame.map_partitions(
            _digest, order, meta=(None, object), enforce_metadata=False
        ).to_delayed()
        while len(level) > 1:
            groups = (level[first:first + _FAN_IN] for first in range(0, len(level), _FAN_IN))
            level = [delayed(_merge)(order, *group) for group in groups]
        whole: _Stretch = level[0].compute(scheduler=self._scheduler)
        return whole


def fit(
    frame: DataFrame,
    equation: Equations = None,
    *,
    bound: float | str | tuple[float | str, float | str] | None = None,
    scheduler: Any = None,
    most_rows: int = 200_000,
    **keywords: Any,
) -> Result:
    """Gives what `hullfit.fit` would on `frame.compute()`, with one partition in memory at a time.

    The partitions are one record, in their order, and lags reach across them. The frame is read a
    few times, and must be the same each time. The model is linear and each error has a bound;
    other assumptions raise `InputError` with the reason.

    `scheduler` is as for Dask's `compute`. If more than `most_rows` rows shape the set, its
    intervals are still exact, but a simpler set stands in and the result's `complete` is False.
    The other keywords are those of `hullfit.fit`: prior, constraints, derived, signals, missing,
    set, and arx with input, na, nb, nk and intercept.
    """
    if not isinstance(frame, DataFrame):
        raise InputError(
            f"expected a Dask DataFrame, but got a {type(frame).__name__}; hullfit.fit takes data "
            "that are in memory"
        )
    if not isinstance(most_rows, int) or most_rows < 1:
        raise InputError(f"most_rows must be a whole number from 1, but is {most_rows!r}")
    header = pandas.DataFrame(0.0, pandas.Index([0], name=frame.index.name), frame.columns)
    job = _Job(header, equation, {"bound": bound, **keywords}, most_rows)
    record = _Record(frame, job, scheduler)
    leader = _core.ShardedFit(job.task(), most_rows)
    while not leader.take(record.digest(leader.next_pass())):
        pass
    saved, summary, warnings = leader.finish()
    warn(warnings)
    return Result(saved, summary)
