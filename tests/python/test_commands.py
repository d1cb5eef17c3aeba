"""Each command against the program, and a fit against its vertices."""

import contextlib
import itertools
import json
import shutil

import numpy as np
import pandas as pd
import pytest

import hullfit

LINE = "y = a*x + b"
ARX = {"arx": "temp", "input": "power", "na": 1, "nb": 1, "intercept": True, "bound": 0.2}
ARX_FLAGS = "--arx temp --input power --na 1 --nb 1 --intercept --bound 0.2"

pytestmark = pytest.mark.filterwarnings("ignore::hullfit.HullfitWarning")


def timeless(tree):
    for entry in tree["results"]:
        del entry["seconds"]
    return tree


def assert_as_printed(table, rows):
    assert list(table) == list(rows[0])
    for name, values in table.items():
        printed = [row[name] for row in rows]
        np.testing.assert_array_equal(values, printed if name == "event" else np.float64(printed))


@pytest.fixture
def heater(root):
    return root / "configs/data/heater.csv"


def test_the_set_is_the_hull_of_the_feasible_vertices(line):
    fit = hullfit.fit(line, LINE, bound=0.1)
    normals = np.column_stack([line["x"], np.ones(40)])
    corners = np.array([
        np.linalg.solve(normals[list(pair)], line["y"][list(pair)] + errors)
        for pair in itertools.combinations(range(40), 2)
        for errors in itertools.product([-0.1, 0.1], repeat=2)
    ])
    corners = corners[np.abs(corners @ normals.T - line["y"]).max(axis=1) <= 0.1 + 1e-12]
    assert (fit.parameters, fit.status, fit.certified, fit.tight) == (("a", "b"), "ok", True, True)
    np.testing.assert_allclose([fit.lower, fit.upper], [corners.min(0), corners.max(0)], rtol=1e-10)
    assert fit.set.support([3, -1]) == pytest.approx((corners @ [3, -1]).max(), rel=1e-10)
    assert fit.set.range({"b": 1}) == pytest.approx(fit.intervals["b"], rel=1e-10)
    assert fit.estimate in fit.set and {"b": 1, "a": 2} in fit.set and fit.upper not in fit.set
    polyhedron = fit.set.polyhedron()
    assert polyhedron.exact and (corners @ polyhedron.normals.T <= polyhedron.offsets + 1e-9).all()


@pytest.mark.parametrize(
    "equation, keywords, flags",
    [
        (None, ARX | {"rows": (1, 100)}, [*ARX_FLAGS.split(), "--rows", "1:100"]),
        (
            "temp = a*temp[k-1] + b*u + c",
            {
                "signals": {"u": "power[k-1]"},
                "bound": (-0.2, np.float64(0.25)),
                "prior": {"a": (0, None), "c": np.array([-5, 5])},
                "constraints": "b <= a",
                "derived": {"gain": "b/(1 - a)"},
                "validate": (201, 300),
                "plugin": ["polytope"],
            },
            [
                *("--signal", "u=power[k-1]", "--bound", "[-0.2, 0.25]", "--prior", "a=0:"),
                *("--prior", "c=-5:5", "--constraint", "b <= a", "--plugin", "polytope"),
                *("--set", "derived.gain=b/(1 - a)", "--set", "validate.rows=[201, 300]"),
            ],
        ),
        (
            ["temp = a*temp[k-1] + b*power[k-1] + c"],
            {"confidence": 0.9, "outliers": "1%", "rows": "1:100"},
            ["--confidence", "0.9", "--outliers", "1%", "--rows", "1:100"],
        ),
    ],
)
def test_keywords_mirror_the_flags(program, heater, equation, keywords, flags):
    equations = [equation] if isinstance(equation, str) else equation or []
    printed = program("fit", heater, *equations, *flags, "--json", "theirs.json").stdout
    with open("theirs.json") as file:
        theirs = timeless(json.load(file))
    fit = hullfit.fit(heater, equation, **keywords)
    assert timeless(fit.to_dict()) == theirs
    assert repr(fit).splitlines()[:7] == printed.splitlines()[:7]
    frame = pd.read_csv(heater, comment="#", float_precision="round_trip")
    assert timeless(hullfit.fit(frame, equation, **keywords).to_dict()) == theirs


def test_pipelines_as_files_and_as_dicts(program, root, heater):
    pipeline = root / "configs/heater.yaml"
    theirs = json.loads(program("compare", pipeline, "--all-methods", "--json", "-").stdout)
    results = hullfit.compare(pipeline, all_methods=True)
    assert timeless(results.to_dict()) == timeless(theirs)
    assert list(results) == [entry["name"] for entry in theirs["results"]]
    assert results["ellipsoid"].lower.tolist() == next(
        entry["lower"] for entry in theirs["results"] if entry["name"] == "ellipsoid"
    )
    fit = hullfit.fit(heater, **ARX)
    arrays = hullfit.read(heater)
    for block in (arrays, arrays.to_pandas(), {"values": arrays, "missing": "skip"}, heater):
        assert hullfit.run(fit.pipeline | {"data": block}).intervals == fit.intervals
    wider = hullfit.run(pipeline, arrays, set={"noise.bound": 0.4})
    assert wider.noise == {"bound": 0.4} and (wider.lower < results.lower).all()
    assert hullfit.run(pipeline, validate=arrays).validation["rows"] == 299


def test_questions_to_a_result(program, root, heater):
    def fit():
        """What a set has been asked before can move the last digit of its answers."""
        return hullfit.fit(heater, rows=(1, 60), **ARX)

    fit().save("fit.json")
    faulty = root / "configs/data/heater-fault.csv"
    arrays = hullfit.read(faulty)
    for ours, command, flags, status in [
        (fit().predict(arrays), "predict", [], 0),
        (fit().predict(faulty, noise_free=True), "predict", ["--noise-free"], 0),
        (fit().check(arrays), "check", [], 3),
        (fit().check(arrays, all=True, rows=(50, 120)), "check", ["--all", "--rows=50:120"], 3),
        (fit().invert(arrays, "power", rows=(1, 9)), "invert", ["--for=power", "--rows=1:9"], 0),
        (fit().simulate(arrays, rows=(1, 9)), "simulate", ["--rows", "1:9"], 0),
    ]:
        theirs = program(command, "fit.json", faulty, *flags, status=status)
        assert_as_printed(ours, theirs.rows)
        for kind in ("note", "warning"):
            told = [line for line in theirs.stderr.splitlines() if line.startswith(kind)]
            assert [f"{kind}: {each}" for each in ours.attrs[kind + "s"]] == told
    assert f"fit of temp: {ours.attrs['fit_percent']['temp']:.4g}%" in theirs.stderr
    step = program("response", "fit.json", "--step", 9, "--sample-time", 2)
    assert_as_printed(fit().response(step=9, sample_time=2), step.rows)
    bode = program("response", "fit.json", "--frequency", 3)
    assert_as_printed(fit().response(frequency=3), bode.rows)


def test_the_index_comes_back(heater):
    frame = hullfit.read(heater).to_pandas()[:30]
    frame.index = pd.date_range("2024-01-01", periods=30, freq="min", name="when")
    fit = hullfit.fit(frame, **ARX)
    frame.iloc[10, frame.columns.get_loc("temp")] += 3
    frame.iloc[20, frame.columns.get_loc("power")] = np.nan
    with pytest.warns(hullfit.Note, match="1 row skipped"):
        bands = fit.predict(frame, missing="skip")
    assert list(bands) == ["temp_lower", "temp_upper"]
    assert bands.index.equals(frame.index.delete([0, 21]))
    static = hullfit.fit(frame, "temp = a*time + b", bound=5)
    assert static.predict(frame["time"][::-1]).index.equals(frame.index[::-1])
    assert fit.check(frame, missing="skip").index.equals(frame.index[10:12])


def test_orders(program, heater):
    pipeline = hullfit.fit(heater, **ARX).pipeline
    with open("pipeline.yaml", "w") as file:
        json.dump(pipeline, file)
    theirs = program("orders", "pipeline.yaml", "--na=1:2", "--nb=1:2", "--nk=1", "--json=-")
    ours = hullfit.orders(pipeline, hullfit.read(heater), na=range(1, 3), nb=(1, 2), nk=[1])
    ours.save("orders.json")
    assert open("orders.json").read() == theirs.stdout
    assert (ours.simplest["na"], len(ours.structures)) == (1, 4) and "least bound" in repr(ours)


def test_tracking(program, root):
    pipeline = root / "configs/tracking.yaml"
    faulty = root / "configs/data/heater-fault.csv"
    theirs = program("track", pipeline, "--data", faulty, "--json", "last.json", status=3)
    track = hullfit.track(pipeline, hullfit.read(faulty))
    assert_as_printed(track.table, theirs.rows)
    assert track.conflicts == [int(row["row"]) for row in theirs.rows if row["event"]]
    assert track.result.intervals == hullfit.load("last.json").intervals
    track.report("track.html")
    assert "<svg" in open("track.html").read()


def test_a_tracker_gives_the_hull_of_its_window(line):
    tracker = hullfit.Tracker(LINE, bound=0.1, window=10, derived={"sum": "a + b"})
    with pytest.raises(hullfit.InputError, match="'y'"):
        tracker.update({"x": 1, "z": 2})
    for x, y in zip(line["x"], line["y"]):
        answer = tracker.update({"y": y, "x": x} if x < 5 else {"x": x, "y": y})
    window = hullfit.fit(line, LINE, bound=0.1, rows=(31, 40), derived={"sum": "a + b"})
    assert (answer.row, answer.conflict, tracker.parameters) == (40, False, ("a", "b"))
    np.testing.assert_allclose([answer.lower, answer.upper], [window.lower, window.upper], 1e-9)
    assert answer.derived["sum"] == pytest.approx(window.derived["sum"])
    before = tracker.result()
    with pytest.raises(hullfit.InputError, match="data row 41"):
        tracker.update([np.nan, 1])
    assert tracker.update(pd.Series({"x": 10, "y": 0})).conflict
    assert before.set.contains([2, 1])


@pytest.mark.parametrize("bad", [{"y": "text"}, {"z": 4}, [4, 4], {"y": [4, 4]}])
def test_a_lag_never_reaches_across_a_refused_row(bad):
    tracker = hullfit.Tracker("y = a*y[k-1]", bound=0.1, missing="skip")
    tracker.update({"y": 1})
    tracker.update({"y": 2})
    with pytest.raises(hullfit.InputError):
        tracker.update(bad)
    with contextlib.suppress(hullfit.InputError):
        assert tracker.update({"y": 8}) is None
    answer = tracker.update({"y": 16})
    assert (answer.row, answer.conflict) == (5, False)


def test_a_tracker_that_stops():
    tracker = hullfit.Tracker("y = a*y[k-1]", bound=0.1, on_conflict="stop", names=["y"])
    assert tracker.update([1]) is None
    assert tracker.update([2]).upper == pytest.approx([2.1])
    assert np.isnan(tracker.update([9]).lower).all()
    with pytest.raises(hullfit.InputError, match="stopped at a conflict"):
        tracker.update([1])


def test_an_empty_or_unbounded_set_is_a_result():
    with pytest.warns(hullfit.HullfitWarning, match="polytope: ") as caught:
        empty = hullfit.fit({"y": [0, 0.1, 1]}, "y = a", bound=0.25)
    assert caught[0].filename == __file__
    assert (empty.status, empty.conflict["rows"], empty.estimate) == ("empty", [1, 3], None)
    assert np.isnan(empty.lower).all()
    with pytest.raises(hullfit.InputError, match="its status is empty"):
        empty.predict({"y": [0]})
    open_ended = hullfit.fit({"x": [1, 1], "y": [0, 0]}, LINE, bound=1)
    assert open_ended.status == "unbounded" and open_ended.intervals["a"] == (-np.inf, np.inf)


@pytest.mark.parametrize(
    "equation, keywords, flags",
    [
        ("temp = a*(power", {"bound": 1}, ["--bound=1"]),
        ("temp = a*power", {"bound": -1}, ["--bound=-1"]),
        ("temp = a*power", {}, []),
        ("temp = a*power", {"bound": 1, "plugin": "politope"}, ["--bound=1", "--plugin=politope"]),
        ("temp = a*power", {"bound": 1, "na": 2}, ["--bound=1", "--na=2"]),
    ],
)
def test_bad_input_has_the_programs_message(program, heater, equation, keywords, flags):
    with pytest.raises(ValueError) as caught:
        hullfit.fit(heater, equation, **keywords)
    assert caught.type is hullfit.InputError
    assert program("fit", heater, equation, *flags, status=2).stderr == f"error: {caught.value}\n"


def test_misuse(line):
    with pytest.raises(TypeError, match="did you mean 'outliers'"):
        hullfit.fit(line, LINE, bound=1, outlier=1)
    with pytest.raises(hullfit.InputError, match="add it to the data as a column"):
        hullfit.fit(line, LINE, bound=line["x"])
    with pytest.raises(hullfit.InputError, match="'skip' applies to a file"):
        hullfit.fit(line, LINE, bound=1, skip=2)
    looped = {}
    looped["model"] = looped
    with pytest.raises(hullfit.InputError, match="holds itself"):
        hullfit.run(looped)
    with pytest.raises(hullfit.InputError, match="a finite number for each"):
        hullfit.fit(line, LINE, bound=1).set.contains({"a": 1})


def test_a_plugin_that_cannot_be_loaded_is_a_warning(line, tmp_path, root):
    shutil.copy(root / "README.md", tmp_path / "broken.so")
    with pytest.warns(hullfit.HullfitWarning, match="broken.so was not loaded"):
        assert hullfit.fit(line, LINE, bound=1, plugin_path=tmp_path).status == "ok"
    assert hullfit.plugins()["zonotope"]["meaning"] == "varying"
