"""One array or Series of any type, as the doubles that the library reads."""

import math
import numbers
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# Every whole number up to this is a double.
_LARGEST_WHOLE = 2**53
# Decimals of up to 15 digits can be told apart by their doubles.
_PAST_SHORT_DIGITS = 10**15
_SECONDS_A_DAY = 86_400
_TICKS_A_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


class Column(NamedTuple):
    """As `data::MemoryArray` in the library."""

    name: str
    values: Floats
    is_rounded: bool = False
    problem: str = ""
    is_single_precision: bool = False


def _unusable(name: str, size: int, problem: str) -> Column:
    return Column(name, np.broadcast_to(np.nan, size), problem=problem)


def _of_times(name: str, times: NDArray[Any]) -> Column:
    """Dates as seconds since 1970 and durations as seconds, as in a file: the nearest doubles."""
    unit, _ = np.datetime_data(times.dtype)
    if unit in ("ps", "fs", "as") or (times.dtype.kind == "m" and unit in ("Y", "M")):
        return _unusable(name, len(times), f"its type is {times.dtype}; convert it to seconds")
    unit = unit if unit in _TICKS_A_SECOND else "s"
    is_missing = np.isnat(times)
    ticks = times.astype(f"{times.dtype.kind}8[{unit}]").view(np.int64)
    ticks[is_missing] = 0
    rate = _TICKS_A_SECOND[unit]
    largest = int(np.abs(ticks).max(initial=0))
    whole, rest = np.divmod(ticks, rate)
    seconds = np.where(np.abs(ticks) <= _LARGEST_WHOLE, ticks / rate, whole + rest / rate)
    seconds[is_missing] = np.nan
    last_place = int(np.gcd.reduce(ticks, initial=rate))
    last_place = max(10**power for power in range(10) if last_place % 10**power == 0)
    return Column(name, seconds, is_rounded=largest // last_place >= _PAST_SHORT_DIGITS)


def _exact(cell: Any) -> Any:
    """As a number that compares exactly with a float, if it stands for one."""
    if isinstance(cell, datetime):
        cell = cell - datetime(1970, 1, 1, tzinfo=None if cell.tzinfo is None else timezone.utc)
    if isinstance(cell, timedelta):
        microseconds = (cell.days * _SECONDS_A_DAY + cell.seconds) * 10**6 + cell.microseconds
        return Fraction(1000 * microseconds + getattr(cell, "nanoseconds", 0), 10**9)
    # NumPy counts its durations among the integers.
    if isinstance(cell, (np.datetime64, np.timedelta64)):
        return str(cell)
    return cell.item() if isinstance(cell, (np.integer, np.bool_)) else cell


def _nearest_double(cell: Any) -> float | None:
    try:
        return float(cell) if isinstance(cell, (numbers.Real, Decimal)) else None
    except (ValueError, OverflowError):
        return None


def _of_objects(name: str, cells: NDArray[Any], first_row: int) -> Column:
    values = np.full(len(cells), np.nan)
    is_rounded = False
    for row, cell in enumerate(cells):
        if cell is None or cell is np.ma.masked or type(cell).__name__ in ("NAType", "NaTType"):
            continue
        cell = _exact(cell)
        number = _nearest_double(cell)
        if number is None:
            place = f"data row {first_row + row + 1}"
            problem = f"{cell!r:.40} in {place} is not a number; convert the column"
            return _unusable(name, len(cells), problem)
        values[row] = number
        is_rounded = is_rounded or (not math.isnan(number) and number != cell)
    return Column(name, values, is_rounded)


def _of_array(name: str, array: NDArray[Any], first_row: int) -> Column:
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind in "Mm":
        return _of_times(name, array)
    if kind in "OUS":
        return _of_objects(name, array.astype(object, copy=False), first_row)
    if kind not in "biuf":
        return _unusable(name, len(array), f"its type is {array.dtype}, and not real numbers")
    values = np.require(array, np.float64, "A")
    if kind == "f":
        is_rounded = size > 8 and not np.array_equal(values, array, equal_nan=True)
        return Column(name, values, is_rounded, is_single_precision=size < 8)
    largest = max(int(array.max(initial=0)), -int(array.min(initial=0))) if size == 8 else 0
    return Column(name, values, is_rounded=largest > _LARGEST_WHOLE)


def unwrapped(given: Any) -> NDArray[Any]:
    """An array of the same cells, which shares their memory where it can. It may be masked."""
    dtype = getattr(given, "dtype", None)
    if dtype is None:
        array: NDArray[Any] = np.asanyarray(given)
        # NumPy makes text of numbers that share a list with text, and rounds large integers.
        kind = array.dtype.kind
        if kind in "US" or (kind == "f" and (np.abs(array) >= _LARGEST_WHOLE).any()):
            return np.array(given, dtype=object)
        return array
    if isinstance(dtype, np.dtype) or not hasattr(given, "isna"):
        return np.asanyarray(given)
    if getattr(dtype, "tz", None) is not None:
        return np.asarray(given, dtype=f"M8[{dtype.unit}]")
    plain = getattr(dtype, "numpy_dtype", np.dtype(object))
    if plain.kind not in "biuf":
        return np.fromiter(given, object, len(given))
    masked: NDArray[Any] = np.ma.MaskedArray(  # type: ignore[no-untyped-call]
        given.to_numpy(plain, na_value=plain.type(0)), np.asarray(given.isna())
    )
    return masked


def column_of(name: str, array: NDArray[Any], first_row: int = 0) -> Column:
    """Of a vector from `unwrapped`. A contiguous or strided one of float64 is not copied here."""
    is_masked = getattr(array, "mask", False)
    array = np.asarray(array)
    if not np.any(is_masked):
        return _of_array(name, array, first_row)
    # What lies under a mask may be anything.
    array = array.copy()
    array[is_masked] = np.zeros((), array.dtype)
    column = _of_array(name, array, first_row)
    return column._replace(values=np.where(is_masked, np.nan, column.values))
