"""What the library calls: an author's classes, with the form of each answer checked."""

import inspect
import traceback
from collections.abc import Iterable, Mapping
from types import TracebackType
from typing import Any

import numpy as np

from . import _core
from ._columns import Floats
from ._errors import InputError
from ._estimator import Conflict, Estimate, Estimator, Option
from ._problem import Problem
from ._set import Set
from ._set_type import SetType, packed, unpacked

_FRAMES_AT_EACH_END = 4


def describe_failure(error: BaseException, trace: TracebackType | None) -> str:
    """The cause, and the traceback from the author's first frame on.

    It is one line, since tables, warnings and reports show a line break as an escape.
    """
    while trace is not None and trace.tb_frame.f_globals.get("__package__") == "hullfit":
        trace = trace.tb_next
    if trace is None and isinstance(error, InputError):
        return str(error)
    cause = " ".join("".join(traceback.format_exception_only(type(error), error)).split())
    frames = [
        f"{frame.filename}, line {frame.lineno}, in {frame.name}"
        + (f": `{frame.line}`" if frame.line else "")
        for frame in traceback.extract_tb(trace)
    ]
    if len(frames) > 2 * _FRAMES_AT_EACH_END:
        frames[_FRAMES_AT_EACH_END:-_FRAMES_AT_EACH_END] = ["…"]
    return f"{cause} (Traceback: {' -> '.join(frames)})" if frames else cause


def _wrong(what: str, wanted: str, given: object) -> InputError:
    shape = f" of shape {given.shape}" if isinstance(given, np.ndarray) else ""
    found = "None" if given is None else f"a {type(given).__name__}{shape}"
    return InputError(f"{what} must be {wanted}, but is {found}")


def _numbers(given: Any, what: str, *ranks: int) -> Any:
    """A float, or lists of them."""
    array = np.asarray(given)
    if array.dtype.kind not in "iuf" or array.ndim not in ranks:
        raise _wrong(what, ("a number", "a vector", "a matrix")[max(ranks)], given)
    return array.astype(float).tolist()


def _flag(given: Any, what: str) -> bool:
    if not isinstance(given, (bool, np.bool_)):
        raise _wrong(what, "True or False", given)
    return bool(given)


def _texts(given: Any, what: str) -> list[str]:
    texts = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    for text in texts:
        if not isinstance(text, str):
            raise _wrong(f"each of {what}", "text", text)
    return texts


class SetBridge:
    """An object of a `SetType`. Where that answers None, so does this."""

    def __init__(self, own: SetType, dimension: int) -> None:
        self._own = own
        self.type = type(own).__name__
        self.dimension = dimension
        noise = own.estimated_noise()
        what = f"{self.type}.estimated_noise()"
        self.estimated_noise = [] if noise is None else _numbers(noise, what, 1)

    def support(self, direction: Floats) -> Any:
        found = self._own.support(direction)
        return found if isinstance(found, float) else _numbers(found, f"{self.type}.support()", 0)

    def contains(self, point: Floats) -> bool | None:
        found = self._own.contains(point)
        return None if found is None else _flag(found, f"{self.type}.contains()")

    def volume(self) -> Any:
        found = self._own.volume()
        return None if found is None else _numbers(found, f"{self.type}.volume()", 0)

    def polyhedron(self) -> dict[str, Any] | None:
        found, what = self._own.polyhedron(), f"{self.type}.polyhedron()"
        if found is None:
            return None
        if not isinstance(found, tuple) or len(found) not in (2, 3):
            raise _wrong(what, "(normals, offsets) or (normals, offsets, exact)", found)
        normals, offsets, exact = (*found, False)[:3]
        return {
            "normals": _numbers(normals, f"the normals of {what}", 2),
            "offsets": _numbers(offsets, f"the offsets of {what}", 1),
            "exact": _flag(exact, f"the third of {what}"),
        }

    def save(self) -> dict[str, Any]:
        fields, what = self._own.save(), f"{self.type}.save()"
        if not isinstance(fields, Mapping):
            raise _wrong(what, "a dict", fields)
        return {"dimension": self.dimension, "fields": packed(fields, what)}


class EstimatorBridge:
    """A subclass of `Estimator`."""

    def __init__(self, cls: type[Estimator]) -> None:
        self._cls = cls
        self._options = dict(inspect.getmembers(cls, lambda member: isinstance(member, Option)))
        if taken := self._options.keys() & {"name", *vars(Estimator)}:
            raise InputError(f"an option cannot be called '{min(taken)}'")
        for each in [cls, *cls.set_types]:
            if each is not cls and not (isinstance(each, type) and issubclass(each, SetType)):
                raise InputError(f"its set_types must derive from SetType, but {each!r} does not")
            if missing := getattr(each, "__abstractmethods__"):
                raise InputError(f"{each.__name__} must define {min(missing)}")
        self._set_types = {each.__name__: each for each in cls.set_types}
        if len(self._set_types) < len(set(cls.set_types)):
            raise InputError("two of its set_types have one name")

    def declaration(self) -> dict[str, Any]:
        cls = self._cls
        for key in ("name", "meaning"):
            if not isinstance(getattr(cls, key, None), str):
                raise _wrong(f"its {key}", "text", getattr(cls, key, None))
        honours = sorted(_texts(cls.honours, "honours"))
        bounds = [each for each in ("noise_bound", "energy_bound") if each in honours]
        needs = bounds if cls.needs_one_of is None else _texts(cls.needs_one_of, "needs_one_of")
        return {
            "name": cls.name,
            "summary": (cls.__doc__ or "").strip().partition("\n")[0],
            "meaning": cls.meaning,
            "honours": honours,
            "needs_one_of": needs,
            "preference": _numbers(cls.preference, "its preference", 0),
            "options": [{"name": name, **vars(each)} for name, each in self._options.items()],
        }

    def refusal(self, problem: _core.Problem, options: dict[str, Any]) -> str | None:
        if self._cls.refusal is Estimator.refusal:
            return None
        reason = self._made(options).refusal(Problem(problem))
        if reason is not None and not isinstance(reason, str):
            raise _wrong("refusal()", "text or None", reason)
        return reason

    def estimate(
        self, core: _core.Problem, options: dict[str, Any]
    ) -> tuple[dict[str, Any], SetBridge | None]:
        """The estimate as a tree, and its set if that is not in the tree."""
        problem = Problem(core)
        dimension = len(problem.parameters)
        found = self._made(options).estimate(problem)
        found = found if isinstance(found, Estimate) else Estimate(found)
        tree, answer = _claims(found), found.answer
        if isinstance(answer, SetType):
            if type(answer) not in self._set_types.values():
                raise InputError(
                    f"it returned a {type(answer).__name__}, which is not among its set_types; "
                    "list it there, and define the estimator again if that class was"
                )
            return tree, SetBridge(answer, dimension)
        if isinstance(answer, Set) and answer.shape == "empty" and answer.dimension == dimension:
            answer = Conflict()
        if isinstance(answer, Conflict):
            tree["conflict"] = {
                "samples": _numbers(answer.samples, "the conflict's samples", 1),
                "scale": _numbers(answer.scale, "the conflict's scale", 0),
            }
        elif isinstance(answer, Set):
            tree["set"] = answer.to_dict()
            tree["tight"] &= tree["set"].get("complete", True)
        else:
            raise _wrong("the answer of estimate()", "a set, a Conflict or an Estimate", answer)
        return tree, None

    def load_set(self, saved: dict[str, Any]) -> SetBridge:
        if saved["type"] not in self._set_types:
            raise InputError(f"the set type '{saved['type']}' is not among its set_types")
        own = self._set_types[saved["type"]].load(unpacked(saved["fields"]))
        if not isinstance(own, SetType):
            raise _wrong(f"{saved['type']}.load()", "a set of that type", own)
        return SetBridge(own, int(saved["dimension"]))

    def _made(self, options: dict[str, Any]) -> Estimator:
        made = self._cls()
        vars(made).update({name: each.typed(options[name]) for name, each in self._options.items()})
        return made


def _claims(found: Estimate) -> dict[str, Any]:
    """All of an estimate but its set or conflict."""
    if not isinstance(found.details, Mapping):
        raise _wrong("details", "a dict", found.details)
    attained = [] if found.attained is None else _numbers(found.attained, "attained", 2)
    return {
        "tight": _flag(found.tight, "tight"),
        "certified": _flag(found.certified, "certified"),
        "center": [] if found.center is None else _numbers(found.center, "center", 1),
        "details": found.details,
        "notes": _texts(found.notes, "notes"),
        "extensions": {"attained": attained},
    }
