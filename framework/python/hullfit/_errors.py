"""How the user hears of faults and doubts."""

import inspect
import warnings
from collections.abc import Iterable

from . import _core


class InputError(ValueError):
    """The data, the model or an option is at fault. The message names the place and the cause."""

    __module__ = "hullfit"


class HullfitWarning(UserWarning):
    """An answer needs care: the set is empty, say, or a row lies past the training range."""

    __module__ = "hullfit"


class Note(HullfitWarning):
    """Something to know about an answer that is a plain table, such as rows that were skipped."""

    __module__ = "hullfit"


def warn(sentences: Iterable[str], category: type[Warning] = HullfitWarning) -> None:
    """Issues each as a warning from the line that called the package."""
    for sentence in sentences:
        level, frame = 1, inspect.currentframe()
        while frame is not None and frame.f_globals.get("__package__") == "hullfit":
            level, frame = level + 1, frame.f_back
        warnings.warn(_core.printable(sentence), category, stacklevel=level)
