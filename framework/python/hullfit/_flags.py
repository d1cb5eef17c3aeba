"""Keywords, spelt as the program's flags. The library gives those their meaning."""

import difflib
import json
import os
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from ._errors import InputError

Flags = dict[str, list[bytes]]
Path = str | os.PathLike[str]

READING = ("names", "skip", "delimiter", "decimal", "dates", "encoding", "sheet", "variable")
DATA = (*READING, "rows", "missing", "threads")
PIPELINE = ("set", "threads", "plugin_path")
MODEL = (
    *("bound", "confidence", "shape", "margin", "energy", "outliers", "prior", "constraint"),
    *("plugin", "signal", "derived", "arx", "oe", "input", "na", "nf", "nb", "nk", "intercept"),
)

# A pipeline's keys are plural.
_SYNONYMS = {"constraints": "constraint", "signals": "signal"}
_SWITCHES = ("intercept", "noise_free", "all", "all_methods")
_REPEATED = ("constraint", "plugin", "plugin_path", "data", "within", "prior", "signal", "set")
# These have no flag of their own.
_SETTINGS = {
    "derived": "derived",
    "window": "track.window",
    "drift": "track.drift",
    "on_conflict": "track.on_conflict",
}


def encoded(text: Path) -> bytes:
    """Text or a path for the library. A name from the file system keeps its bytes."""
    return os.fsdecode(text).encode("utf-8", "surrogateescape")


def _plain(value: object) -> object:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"expected a number, text, list or dict, but got a {type(value).__name__}")


def _spelt(value: object) -> str:
    """Text stays as typed. The rest is JSON, which is YAML, and loses no digits."""
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    return json.dumps(value, default=_plain, ensure_ascii=False)


def _is_list(value: object) -> bool:
    return isinstance(value, (list, tuple)) or np.ndim(value) > 0  # type: ignore[arg-type]


def _entry(keyword: str, name: object, value: Any) -> str:
    if keyword == "prior" and _is_list(value):
        return f"{name}=" + ":".join("" if end is None else _spelt(end) for end in value)
    return f"{name}={'' if value is None else _spelt(value)}"


def _words(keyword: str, value: Any) -> list[str]:
    if keyword == "bound" and _is_list(value) and len(value) != 2:
        raise InputError(
            "bound must be a number, text or (low, high); for one that differs by row, "
            "add it to the data as a column and give that column's name"
        )
    if keyword not in _REPEATED:
        return [_spelt(value)]
    if isinstance(value, Mapping):
        return [_entry(keyword, name, each) for name, each in value.items()]
    return [_spelt(each) for each in value] if _is_list(value) else [_spelt(value)]


def flags_of(keywords: Mapping[str, Any], allowed: Collection[str] | None = None) -> Flags:
    """A keyword that is None is left out. One that is not `allowed` raises `TypeError`."""
    flags: Flags = {}
    for given, value in keywords.items():
        keyword = _SYNONYMS.get(given, given)
        if allowed is not None and keyword not in allowed:
            close = difflib.get_close_matches(given, allowed, n=1)
            hint = f"did you mean '{close[0]}'?" if close else "expected " + ", ".join(allowed)
            raise TypeError(f"unexpected keyword '{given}'; {hint}")
        if value is None or (keyword in _SWITCHES and not value):
            continue
        if keyword in _SETTINGS:
            keyword, value = "set", {_SETTINGS[keyword]: value}
        try:
            words = [encoded(word) for word in _words(keyword, value)]
        except TypeError as error:
            raise InputError(f"{given}: {error}") from None
        if words:
            flags.setdefault(keyword.replace("_", "-"), []).extend(words)
    return flags
