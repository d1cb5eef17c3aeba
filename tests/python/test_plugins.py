"""Estimators and set types that are written in Python. The data are simulated."""

import gc
import pickle
import runpy
import subprocess
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

import hullfit
from hullfit import Conflict, Estimate, Option, sets

pytestmark = pytest.mark.filterwarnings("error:.* is wrong")

LINE = "y = a*x + b"
MODEL = {"model": {"parameters": ["a", "b"], "equations": LINE}, "noise": {"bound": 0.1}}


@pytest.fixture(autouse=True)
def clean_registry():
    before = set(hullfit.plugins())
    yield
    for name in set(hullfit.plugins()) - before:
        hullfit.unregister(name)


@pytest.fixture
def example(root):
    return runpy.run_path(root / "examples/python/ball.py", run_name="ball")


def estimator(estimate, **attributes):
    """Registers `estimate(self, problem)`, by default as "own"."""
    members = {"name": "own", "estimate": estimate, **attributes}
    return hullfit.register(type("Own", (hullfit.Estimator,), members))


def run(data, *estimators, **keys):
    return hullfit.run({**MODEL, "estimators": list(estimators or ["own"]), **keys}, data)


def failure(data):
    with pytest.warns(hullfit.HullfitWarning, match="'own' .Python class .* failed"):
        result = run(data)
    assert result.status == "failed"
    return result.message


@dataclass
class Hull(hullfit.SetType):
    corners: np.ndarray

    def support(self, direction):
        return (self.corners @ direction).max()


def test_the_guide_shows_the_example(root):
    source = (root / "examples/python/ball.py").read_text()
    assert source[source.index("@dataclass"):] in (root / "docs/python-plugins.md").read_text()


def test_the_example_gives_its_formula_and_its_result_does_all_that_others_do(
    example, line, program
):
    fit = hullfit.fit(line, LINE, bound=0.1, plugin="ball")
    X = np.column_stack([line["x"], np.ones(40)])
    center = np.linalg.solve(X.T @ X, X.T @ line["y"])
    radius = 0.1 * np.sqrt(40 / np.linalg.eigvalsh(X.T @ X)[0])
    assert fit.upper == pytest.approx(center + radius, rel=1e-5)
    assert fit.estimate == pytest.approx(center)
    assert (fit.status, fit.tight, fit.certified, fit.set.type) == ("ok", False, False, "Ball")
    fit.save("ball.json")
    fit.report("ball.html")
    for each in (fit, hullfit.load("ball.json"), pickle.loads(pickle.dumps(fit))):
        upper = each.predict({"x": [3.0]})["y_upper"]
        assert upper == pytest.approx(center @ [3, 1] + radius * np.sqrt(10) + 0.1, rel=1e-5)
        assert each.check({"x": [1, 2], "y": [3, 50]})["row"].tolist() == [2]

    hullfit.unregister("ball")
    loaded = hullfit.load("ball.json")
    cause = "class ball.LeastSquaresBall, which is not registered"
    assert loaded.intervals == fit.intervals
    with pytest.raises(hullfit.InputError, match=cause):
        loaded.predict(line)
    np.savetxt("new.csv", [1, 2], header="x", comments="")
    assert cause in " ".join(program("predict", "ball.json", "new.csv", status=2).stderr.split())


@pytest.mark.filterwarnings("ignore::hullfit.Note")
def test_it_is_compared_and_tracked_beside_the_bundled_ones(example, line):
    results = hullfit.compare(MODEL, line)
    assert (results["ball"].lower < results["polytope"].lower).all()
    assert hullfit.fit(line, LINE, bound=0.1).plugin == "polytope"
    tracker = hullfit.Tracker(LINE, bound=0.1, plugin="ball")
    last = [tracker.update({"x": x, "y": y}) for x, y in zip(*line.values())][-1]
    assert last.upper == pytest.approx(results["ball"].upper)


def test_the_contract_passes_the_example(example):
    verdict = hullfit.check_plugin(example["LeastSquaresBall"])
    assert verdict and verdict.runs > 0 and "PASSED" in str(verdict), verdict


def test_the_contract_fails_a_set_that_is_too_small():
    def estimate(self, problem):
        center = np.linalg.lstsq(problem.regressors, problem.outputs, rcond=None)[0]
        return sets.box(center - 1e-3, center + 1e-3)

    cls = estimator(estimate)
    verdict = hullfit.check_plugin(cls)
    assert not verdict and "FAILED" in str(verdict) and verdict.clause in str(verdict)
    again = hullfit.check_plugin(cls, verdict.counter_example, verdict.truth)
    assert (again.passed, again.clause) == (False, verdict.clause)


def test_a_set_type_is_a_prior_for_the_next_in_a_chain(example, line):
    chained = [{"plugin": name, "prior": "ball"} for name in ("polytope", "paving")]
    results = run(line, "ball", *chained)
    for name in ("polytope", "paving"):
        assert results[name].upper == pytest.approx(hullfit.run(MODEL, line).upper, rel=1e-4)
        assert not results[name].certified


def test_a_saved_set_cuts_by_its_polyhedron_and_an_estimator_gets_its_prior(line, tmp_path):
    triangle = np.array([[1.9, 0.9], [2.1, 0.9], [2.0, 1.001]])

    class Triangle(Hull):
        def polyhedron(self):
            normals = np.array([[0, -1], [1.01, 1], [-1.01, 1]])
            return normals, (normals @ self.corners.T).max(axis=1), True

    def after(self, problem):
        assert problem.prior_set.support([1, 1]) <= problem.prior[:, 1].sum()
        return Estimate(problem.prior_set, certified=True)

    estimator(lambda self, problem: Triangle(triangle), set_types=[Triangle])
    estimator(after, name="after", honours=["noise_bound", "prior"])
    saved = tmp_path / "triangle.json"
    run({"x": [0, 1], "y": [0.95, 2.95]}, noise={"bound": 1e-3}).save(saved)
    first = {"plugin": "polytope", "prior": {"file": saved}}
    results = run(line, first, {"plugin": "after", "prior": "polytope"})
    X = np.column_stack([line["x"], np.ones(40)])
    normals, offsets, _ = Triangle(triangle).polyhedron()
    sides = np.r_[X, -X, normals], np.r_[line["y"] + 0.1, 0.1 - line["y"], offsets]
    highest = [-linprog(-axis, *sides).fun for axis in np.eye(2)]
    assert highest[1] < hullfit.run(MODEL, line).upper[1]
    for name in ("polytope", "after"):
        assert results[name].upper == pytest.approx(highest, rel=1e-8)
        assert not results[name].certified


def test_options_are_checked_and_typed(line):
    seen = {}

    def estimate(self, problem):
        seen.update(vars(self))
        return Estimate(sets.box([0, 0], [3, 3]), details={"steps": self.steps}, notes="A note.")

    options = {
        "steps": Option(3, low=1),
        "method": Option("fast", choices=["fast", "slow"]),
        "weights": Option(None, kind="vector"),
        "warm": Option(False),
    }
    estimator(estimate, **options)
    result = run(line, {"plugin": "own", "options": {"steps": 5, "weights": [1, 2]}})
    assert seen.pop("weights").tolist() == [1, 2] and type(seen["steps"]) is int
    assert seen == {"steps": 5, "method": "fast", "warm": False}
    assert result.details == {"steps": 5} and "A note." in result.notes
    for bad in ({"steps": 0}, {"method": "other"}, {"step": 1}):
        with pytest.raises(hullfit.InputError, match=f"'{min(bad)}'"):
            run(line, {"plugin": "own", "options": bad})


def test_what_it_does_not_declare_is_refused(line):
    estimator(pytest.fail, refusal=lambda self, problem: f"{len(problem.outputs)} rows are many")
    for keywords, reason in [
        ({"bound": 0.1, "outliers": 1}, "cannot honour noise.outliers"),
        ({"bound": 0.1, "prior": {"a": (0, 3)}}, "cannot honour a prior"),
        ({"energy": 1}, "needs noise.bound"),
        ({"bound": 0.1}, "40 rows are many"),
    ]:
        with pytest.raises(hullfit.InputError, match=reason):
            hullfit.fit(line, LINE, plugin="own", **keywords)


def test_the_arrays_are_read_only_and_outlive_the_run():
    kept = []
    estimator(lambda self, problem: kept.append(problem) or sets.box([-3, -3], [3, 3]))
    x = np.arange(70_000.0)
    run({"x": x.copy(), "y": 2 * x})
    problem = kept.pop()
    arrays = [problem.outputs, problem.noise_bound, *problem.regressor_columns, problem.regressors]
    del problem
    gc.collect()
    run({"x": -x, "y": x})
    for array, expected in zip(arrays, [2 * x, 0.1, x, 1, np.c_[x, x**0]]):
        assert len(array) == len(x) and np.allclose(array, expected) and not array.flags.writeable
    with pytest.raises(ValueError):
        arrays[0].flags.writeable = True


def test_the_rounding_covers_the_numbers_as_typed():
    kept = []
    estimator(lambda self, problem: kept.append(problem) or sets.box([0], [9]))
    x, y = ["0.1", "0.7", "1.3"], ["0.3", "1.1", "2.9"]
    data = {"x": np.array(x, float), "y": np.array(y, float)}
    hullfit.fit(data, "y = a*x^2/3 + 0.1", bound=0.7, plugin="own")
    (problem,) = kept
    for k in range(3):
        error = abs(Fraction(problem.regressors[k, 0]) - Fraction(x[k]) ** 2 / 3)
        assert 0 < error <= problem.regressor_rounding[k, 0] < 1e-14
        error = abs(Fraction(problem.outputs[k]) - Fraction(y[k]) + Fraction("0.1"))
        error += Fraction("0.7") - Fraction(problem.noise_bound[k])
        assert error <= problem.output_rounding[k] < 1e-14


def test_it_can_build_on_the_feasible_set(line):
    estimator(lambda self, problem: problem.feasible(), honours=["noise_bound", "outliers"])
    line["y"][7] += 1
    results = run(line, "own", "polytope", noise={"bound": 0.1, "outliers": 1})
    assert results.certified and results.tight
    assert results.lower == pytest.approx(results["polytope"].lower, rel=1e-9)
    with pytest.warns(hullfit.HullfitWarning, match="empty"):
        results = run(line, "own", "polytope")
    assert 8 in results.conflict["rows"] and results.conflict == results["polytope"].conflict


def test_a_nonlinear_model_and_constraints_can_be_enclosed():
    kept = []
    honours = ["noise_bound", "nonlinear", "prior", "constraints"]
    estimator(lambda self, problem: kept.append(problem) or sets.box([0], [1]), honours=honours)
    x = np.array([1.0, 2, 3])
    stated = {"bound": 0.1, "prior": {"r": (0, 1)}, "constraints": ["2*r <= 3", "r^2 <= 2"]}
    hullfit.fit({"x": x, "y": np.exp(x / 2)}, "y = exp(r*x)", plugin="own", **stated)
    (problem,) = kept
    assert problem.enclose_model([0.25], [1]) == pytest.approx(np.exp(np.c_[x / 4, x]))
    assert problem.enclose_constraints([0], [1]) == pytest.approx(np.array([[-3, -1], [-2, -1]]))
    assert problem.constraints[0].coefficients.tolist() == [[2, 2]]
    assert problem.constraints[1].coefficients is None
    with pytest.raises(hullfit.InputError, match="no regressors"):
        problem.regressors


@pytest.mark.parametrize(
    "make, support, volume",
    [
        (lambda: sets.box([1, 0], [3, 2]), 7, 4),
        (lambda: sets.box([-np.inf, 0], [3, 2]), 7, None),
        (lambda: sets.polytope([[1, 1]], [4], within=[[0, np.inf]] * 2), 8, 8),
        (lambda: sets.ellipsoid([2, 1], [[3, 0], [1, 1.5]]), 9, 4.5 * np.pi),
        (lambda: sets.zonotope([2, 1], [[1, 0], [0, 1], [1, -1]]), 8, 12),
    ],
)
@pytest.mark.filterwarnings("ignore:.*No finite bound")
def test_ready_made_sets(make, support, volume, line):
    estimator(lambda self, problem: make())
    result = run(line)
    assert support <= result.set.support([1, 2]) == pytest.approx(support)
    assert result.volume == pytest.approx(volume)


@pytest.mark.filterwarnings("ignore:.*empty")
def test_an_empty_set_is_a_conflict(line):
    line["y"][7] += 1
    for empty in (Conflict(), sets.box([1, 0], [0, 1]), sets.polytope([[1, 0], [-1, 0]], [0, -1])):
        estimator(lambda self, problem: empty)
        assert run(line).status == "empty"


@pytest.mark.parametrize("stretch", [np.eye(3), [[1e3, 0, 0], [1e3, 1e-2, 0], [1, 1, 1]]])
def test_membership_follows_from_support(stretch):
    random = np.random.default_rng(2)
    corners = np.r_[np.zeros((1, 3)), np.eye(3)]
    estimator(lambda self, problem: Hull(5 + corners @ stretch), set_types=[Hull])
    data = dict(zip("xzw", np.eye(3)), y=5 + corners.mean(axis=0) @ stretch)
    found = hullfit.fit(data, "y = a*x + b*z + c*w", bound=1e-6, plugin="own").set
    points = np.r_[random.uniform(-0.1, 0.7, (200, 3)), corners]
    inside = (points >= 0).all(axis=1) & (points.sum(axis=1) <= 1)
    assert [found.contains(5 + point @ stretch) for point in points] == inside.tolist()


def test_what_a_set_saves_comes_back_exactly(line, tmp_path):
    fields = {
        "arrays": [np.array([[-np.inf, 0.1]]), np.zeros((0, 2)), np.array([2**62 + 1])],
        "mask": np.eye(2) > 0,
        "plain": {"type": "inf", "count": 3, "whole": 3.0, "open": np.inf, "none": None},
    }
    loaded = []

    class Rich(Hull):
        def save(self):
            return fields

        @classmethod
        def load(cls, saved):
            loaded.append(saved)
            return cls(np.eye(2))

    estimator(lambda self, problem: Rich(np.array([[0, 0], [9, 0], [0, 9]])), set_types=[Rich])
    run(line).save(tmp_path / "rich.json")
    hullfit.load(tmp_path / "rich.json").set
    assert repr(loaded[-1]) == repr(fields)


def test_an_exception_is_a_failed_outcome_with_its_traceback(line):
    def estimate(self, problem):
        return len(problem.outputs) / 0

    estimator(estimate)
    message = failure(line)
    assert "ZeroDivisionError" in message and "len(problem.outputs) / 0" in message
    assert f"line {estimate.__code__.co_firstlineno + 1}" in message and "_bridge" not in message
    with pytest.warns(hullfit.HullfitWarning):
        assert hullfit.compare(MODEL, line)["polytope"].status == "ok"


def answering(**answers):
    methods = {name: lambda self, *_, value=value: value for name, value in answers.items()}
    return type("Odd", (Hull,), methods)(np.array([[0, 0], [9, 0], [0, 9]]))


@pytest.mark.parametrize(
    "answer, cause",
    [
        (None, "estimate() must be a set, a Conflict or an Estimate, but is None"),
        (sets.box([0], [1]), "dimension 1 for 2 parameters"),
        (Conflict([40]), "a sample that does not exist"),
        (Estimate(Conflict(), certified="no"), "certified must be True or False"),
        (Estimate(sets.box([0, 0], [3, 3]), center=[1]), "centre has 1 entries"),
        (Hull(np.eye(2)), "Hull, which is not among its set_types"),
        (answering(support=np.nan), "support is NaN"),
        (answering(support=np.ones(2)), "Odd.support() must be a number"),
        (answering(contains=1.5), "Odd.contains() must be True or False"),
        (answering(save={"f": print}), "Odd.save()['f'] is a builtin_function_or_method"),
    ],
)
def test_a_malformed_answer_is_named(answer, cause, line):
    is_odd = type(answer).__name__ == "Odd"
    estimator(lambda self, problem: answer, set_types=[type(answer)] if is_odd else [])
    assert cause in failure(line)


@pytest.mark.parametrize("place", ["estimate", "refusal", "support"])
def test_ctrl_c_stops_the_run(place, line):
    def interrupt(*_):
        raise KeyboardInterrupt

    kind = type("Stopping", (Hull,), {"support": interrupt})
    methods = {"estimate": lambda self, problem: kind(None), place: interrupt}
    cls = estimator(set_types=[kind], **methods)
    with pytest.raises(KeyboardInterrupt):
        hullfit.compare(MODEL, line)
    with pytest.raises(KeyboardInterrupt):
        hullfit.check_plugin(cls)


def test_a_class_replaces_only_its_own_earlier_definition(line):
    first = weakref.ref(estimator(lambda self, problem: sets.box([0, 0], [3, 3])))
    estimator(lambda self, problem: sets.box([0, 0], [4, 4]))
    assert run(line).upper.tolist() == [4, 4]
    gc.collect()
    assert first() is None
    with pytest.raises(hullfit.InputError, match="has the name of the plugin 'own'"):
        estimator(print, __qualname__="Another")
    with pytest.raises(hullfit.InputError, match="no class is registered"):
        hullfit.unregister("polytope")


def test_a_fit_keeps_the_set_type_that_it_was_made_with(example, line):
    results = run(line, "ball", "polytope")
    hullfit.unregister("ball")
    assert results["ball"].set.support([1, 0]) == results.upper[0]


@pytest.mark.parametrize(
    "attributes, cause",
    [
        ({"name": "polytope"}, "has the name of the plugin 'polytope'"),
        ({"name": "My Method"}, "lower-case"),
        ({"name": None}, "its name must be text"),
        ({"honours": ["outlier"]}, "did you mean 'outliers'"),
        ({"steps": Option(0, low=1)}, "a default is wrong"),
        ({"meaning": Option(0)}, "cannot be called 'meaning'"),
        ({"set_types": [hullfit.SetType]}, "must define support"),
    ],
)
def test_a_bad_declaration_is_refused(attributes, cause):
    with pytest.raises(hullfit.InputError, match=cause):
        estimator(print, **attributes)


def test_threads_run_it_at_once_and_share_its_results(example, line):
    together = threading.Barrier(3, timeout=60)

    class Meeting(example["LeastSquaresBall"]):
        name = "meeting"

        def estimate(self, problem):
            together.wait()
            hullfit.fit(line, LINE, bound=0.1, plugin="ball")
            return super().estimate(problem)

    hullfit.register(Meeting)
    shared = run(line, "ball")

    def work(_):
        own = run(line, "meeting")
        return [each.predict(line, threads=2)["y_upper"].tolist() for each in (shared, own)]

    with ThreadPoolExecutor(3) as pool:
        answers = list(pool.map(work, range(6)))
    assert answers == [[shared.predict(line)["y_upper"].tolist()] * 2] * 6


def test_python_exits_cleanly_while_a_thread_is_in_an_estimator(root):
    script = """if True:
        import runpy, sys, threading, hullfit
        runpy.run_path(sys.argv[1])
        data, inside = {"x": [0, 1, 2], "y": [1, 3, 5]}, threading.Event()
        kept = hullfit.fit(data, "y = a*x + b", bound=0.1, plugin="ball").set

        @hullfit.register
        class Endless(hullfit.Estimator):
            name = "endless"
            def estimate(self, problem):
                while True:
                    inside.set()

        keywords = {"bound": 1, "plugin": "endless"}
        threading.Thread(None, hullfit.fit, None, (data, "y = a*x"), keywords, daemon=True).start()
        inside.wait()
    """
    command = [sys.executable, "-c", script, root / "examples/python/ball.py"]
    finished = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (finished.returncode, finished.stderr) == (0, "")
