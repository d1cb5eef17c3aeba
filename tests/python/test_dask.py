"""Fits in partitions, against the same simulated records in memory."""

import os
import pickle
import re
import signal
import tracemalloc
import warnings
from pathlib import Path

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import hullfit
import hullfit.dask

ARX = "y = a*y[k-1] + b*u[k-1] + c*u[k-3]"
LINE = "y = a*x + b"
# Partitions that are empty, shorter than a lag, and long.
AWKWARD = [0, 1, 2, 0, 0, 1, 700, 1, 0, 3, 2, 900, 1]

pytestmark = pytest.mark.filterwarnings("ignore::hullfit.HullfitWarning")


def plant(count=3000, seed=1):
    random = np.random.default_rng(seed)
    u, errors = random.uniform(-1, 1, count), random.uniform(-0.045, 0.045, count)
    y = np.zeros(count)
    for k in range(3, count):
        y[k] = 0.8 * y[k - 1] + 0.5 * u[k - 1] - 0.1 * u[k - 3] + errors[k]
    x = np.round(random.uniform(0, 10, count), 2)
    return pd.DataFrame({"u": u, "y": y, "x": x, "z": np.round(2 * x + 1 + errors, 3), "tag": "a"})


def regression(count, parameters, seed=2):
    random = np.random.default_rng(seed)
    table = pd.DataFrame(random.normal(size=(count, parameters))).add_prefix("x")
    equation = "y = " + " + ".join(f"p{j}*{name}" for j, name in enumerate(table))
    return table.assign(y=table.sum(axis=1) + random.uniform(-0.09, 0.09, count)), equation


def split(table, lengths=AWKWARD, read=lambda part: part):
    """The rest of the rows are a last partition."""
    edges = [0, *np.cumsum(lengths), len(table)]
    parts = [dask.delayed(read)(table.iloc[a:b]) for a, b in zip(edges, edges[1:])]
    return dd.from_delayed(parts, meta=table.iloc[:0])


def close(ours, theirs, tolerance=1e-9):
    as_numbers = [np.array(each, float) for each in (ours, theirs)]
    np.testing.assert_allclose(*as_numbers, rtol=tolerance, atol=1e-12)


def assert_same(ours, theirs):
    exact = ("parameters", "status", "shape", "tight", "certified", "gap", "rows", "skipped")
    for key in (*exact, "ranges", "model", "noise", "notes", "complete"):
        assert getattr(ours, key) == getattr(theirs, key), key
    close([ours.lower, ours.upper], [theirs.lower, theirs.upper])
    close(list(ours.derived.values()), list(theirs.derived.values()))
    close(ours.least_squares["standard_errors"], theirs.least_squares["standard_errors"], 1e-7)
    if ours.status == "empty":
        assert ours.conflict["rows"] == theirs.conflict["rows"]
        close(ours.conflict["scale"], theirs.conflict["scale"])
        return
    close(ours.details["minimax_scale"], theirs.details["minimax_scale"])
    for direction in np.random.default_rng(3).normal(size=(50, len(ours.parameters))):
        close(ours.set.support(direction), theirs.set.support(direction))
    if None not in theirs.least_squares["standard_errors"]:
        close(ours.least_squares["estimate"], theirs.least_squares["estimate"])
        close(ours.estimate, theirs.estimate, 1e-8)
    close(ours.volume, theirs.volume, 1e-6)


def compare(table, equation, lengths=AWKWARD, scheduler="synchronous", **keywords):
    ours = hullfit.dask.fit(split(table, lengths), equation, scheduler=scheduler, **keywords)
    keywords.pop("most_rows", None)
    assert_same(ours, hullfit.fit(table, equation, **keywords))
    return ours


@pytest.mark.parametrize("scheduler", ["synchronous", "threads", "processes"])
def test_lags_reach_across_partitions(scheduler):
    with dask.config.set({"num_workers": 2, "multiprocessing.context": "fork"}):
        fit = compare(plant(), ARX, scheduler=scheduler, bound=0.05, derived={"g": "b/(1 - a)"})
    assert fit.tight and fit.certified and fit.complete and fit.rows == 2997
    assert fit.details["kept_rows"] < 400
    assert fit.dynamics["stability"] == "stable"


@pytest.mark.parametrize(
    "equation, keywords",
    [
        (None, {"arx": "y", "input": "u", "na": 1, "nb": 3, "intercept": True}),
        ("y[k+2] = a*y[k+1] + b*u[k+1] + c*u[k-1]", {}),
        (ARX + " + d*v", {"signals": {"m": "movmean(x, 5)", "v": "m[k+1] - m[k-1]"}}),
        (ARX + " + d*t[k-1]", {"signals": {"t": "row/1000"}}),
        (ARX + " + d*step", {}),
        (ARX, {"bound": "0.045 + 0.01*abs(u[k-4])"}),
        (ARX, {"bound": (-0.046, 0.06), "prior": {"a": (0.8, None)}}),
        (ARX, {"constraints": ["b + c <= 0.4"]}),
        (ARX, {"constraints": ["a + b = 1.3"]}),
        ([ARX, "z = d*x + e*b0 + a"], {"signals": {"b0": "1"}}),
    ],
)
def test_models(equation, keywords):
    fit = compare(plant().rename_axis("step"), equation, **{"bound": 0.05, **keywords})
    assert fit.status == "ok"


def test_every_sample_may_span_partitions():
    assert compare(plant(40), ARX, [1, 2, 0] * 12, bound=0.05).rows == 37
    assert compare(plant(40), ARX, [], bound=0.05).rows == 37
    with pytest.raises(hullfit.InputError, match="no row is left to use: a sample reads 4 rows"):
        hullfit.dask.fit(split(plant(3), [1, 1]), ARX, bound=0.05)


def test_missing_values():
    table = plant()
    table.loc[[0, 703, 704, *range(705, 712), 2999], "u"] = np.nan
    assert compare(table, ARX, bound=0.05, missing="skip").skipped == 12
    with pytest.raises(hullfit.InputError, match="each has a missing value"):
        hullfit.dask.fit(split(table.assign(u=np.nan)), ARX, bound=0.05, missing="skip")


@pytest.mark.parametrize("row", [703, 2000])
@pytest.mark.parametrize("value, missing", [(np.nan, "error"), (np.inf, "skip"), (-1.0, "skip")])
def test_a_fault_has_the_row_of_the_whole_frame(row, value, missing):
    table = plant()
    table.loc[row, "x"] = value
    messages = []
    for fit, data in ((hullfit.dask.fit, split(table)), (hullfit.fit, table)):
        with pytest.raises(hullfit.InputError, match="data row") as raised:
            fit(data, "z = a*sqrt(x[k-2]) + b*u", bound=9, missing=missing)
        messages.append(str(raised.value))
    # In memory, a sentence on the parameters' names follows.
    assert messages[1].startswith(messages[0] + ". ")


def test_text_among_numbers_has_the_row_of_the_whole_frame():
    table = plant().astype({"x": object})
    table.loc[2000, "x"] = "oops"
    with pytest.raises(hullfit.InputError, match="'oops' in data row 2001"):
        hullfit.dask.fit(split(table), "z = a*x + b", bound=0.05)


def test_partitions_that_alone_are_unbounded():
    errors = np.random.default_rng(4).uniform(-0.09, 0.09, 2000)
    x = np.repeat([0.0, 1.5, 0.0, 4.0], 500)
    table = pd.DataFrame({"x": x, "once": np.arange(2000) == 1234, "y": 2 * x + 1 + errors})
    assert compare(table, LINE + " + c*once", [500] * 3, bound=0.1).status == "ok"


def test_an_unbounded_record():
    table = plant().assign(twice=lambda rows: 2 * rows.x)
    equation = "z = a*x + c*twice + b"
    fit = compare(table, equation, bound=0.05)
    assert fit.status == "unbounded" and fit.tight and np.isfinite(fit.lower[2])
    assert compare(table, equation, bound=0.05, prior={"c": (0, 1)}).status == "ok"
    # One last digit makes the set bounded, though too long for doubles to find its ends.
    table.loc[1999, ["x", "twice", "z"]] = 9.0, 18.0000000000001, 19.0
    fit = hullfit.dask.fit(split(table), equation, bound=0.05)
    assert not fit.tight or fit.status == "ok"


@pytest.mark.parametrize("keywords", [{}, {"prior": {"a": (0.9, 1)}}, {"bound": 0.04}])
def test_an_empty_set(keywords):
    table = plant()
    if not keywords:
        table.loc[704, "y"] += 1
    fit = compare(table, ARX, **{"bound": 0.05, **keywords})
    assert fit.status == "empty" and fit.certified
    assert keywords or 705 in fit.conflict["rows"]


def test_partitions_that_conflict_only_with_each_other():
    table = pd.DataFrame({"y": [0.0, 0.1, 0.05, 0.3, 0.25]})
    with pytest.warns(hullfit.HullfitWarning, match="Rows 1 and 4 cannot hold together"):
        close(compare(table, "y = a", [3], bound=0.1).conflict["scale"], 1.5)


def test_strips_that_just_touch():
    x = np.arange(600) % 7
    table = pd.DataFrame({"x": x, "y": np.round(0.3 * x + np.resize([0.1, -0.1, 0], 600), 1)})
    assert compare(table, LINE, [200, 200], bound=0.1).shape == "point"


def test_rows_that_rounding_leaves_undecided():
    # The first partitions' digits alone would decide them.
    table = plant(900).assign(p=0.1, q=0.3)
    table.loc[::3, "p"] = 0.2
    table.loc[899, "p"] = np.pi
    fit = compare(table, "z = a*x + b*sign(3*p - q) + c", [1, 1, 400], bound=0.05)
    assert not fit.tight and fit.rows == 301


@pytest.mark.parametrize("count, parameters, most_rows", [(6000, 4, 1000), (8000, 8, 10_000)])
def test_digests_are_weeded_as_they_merge(count, parameters, most_rows):
    compare(*regression(count, parameters), [count // 10] * 9, bound=0.1, most_rows=most_rows)


def test_a_partition_of_several_blocks():
    table, equation = regression(700_000, 2)
    compare(table, equation + " + c*x0[k-2]", [], bound=0.1)


def test_a_window_that_is_longer_than_most_partitions():
    compare(plant(), "z = a*x + b + c*m", bound=0.05, signals={"m": "movmean(u, 201)"})


def test_too_many_rows_shape_the_set():
    table, equation = regression(8000, 5)
    ours = hullfit.dask.fit(split(table, [1000] * 7), equation, bound=0.1, most_rows=20)
    theirs = hullfit.fit(table, equation, bound=0.1)
    assert ours.tight and not ours.complete and ours.volume is None
    assert "outer bounds" in ours.notes[-1]
    close([ours.lower, ours.upper, ours.estimate], [theirs.lower, theirs.upper, theirs.estimate])
    for direction in np.random.default_rng(3).normal(size=(50, 5)):
        assert ours.set.support(direction) >= theirs.set.support(direction) - 1e-12


def test_the_result_is_an_ordinary_one(tmp_path):
    table, new = plant(), plant(200, seed=5)
    new.loc[100, "y"] += 0.2
    ours = hullfit.dask.fit(split(table), ARX, bound=0.05)
    assert "3 parameters from 2997 rows" in repr(ours)
    ours.save(tmp_path / "fit.json")
    theirs = hullfit.fit(table, ARX, bound=0.05)
    for fit in (ours, pickle.loads(pickle.dumps(ours)), hullfit.load(tmp_path / "fit.json")):
        pd.testing.assert_frame_equal(fit.predict(new), theirs.predict(new), rtol=1e-9)
        assert list(fit.check(new).index) == [100, 101]


@pytest.mark.parametrize(
    "equation, keywords, reason",
    [
        (ARX, {"outliers": 1}, "outliers: the partitions share"),
        (ARX, {"outliers": "1%"}, "outliers: the partitions share"),
        (ARX, {"energy": 1}, "energy bound"),
        (ARX, {"bound": "auto"}, "a bound from the data"),
        (ARX, {"set": {"noise.columns.u": 0.01}}, "no polytope"),
        (ARX, {"set": {"noise.regressors": 0.01}}, "no polytope"),
        (ARX, {"constraints": "a*b <= 1"}, "only linear constraints"),
        (ARX, {"plugin": "ellipsoid"}, "only that set merges"),
        (ARX, {"set": {"estimators": {"plugin": "polytope", "options": {"method": "eus"}}}}, "fps"),
        (ARX, {"set": {"estimators": {"plugin": "polytope", "prior": {"file": "x"}}}}, "a saved"),
        (ARX, {"rows": (1, 9)}, "select the rows"),
        (ARX, {"validate": "new.csv"}, "check new data"),
        (ARX, {"prior": {"q": (0, 1)}}, "'q'"),
        (ARX, {"most_rows": 0}, "most_rows"),
        ("y = exp(a*u)", {"prior": {"a": (0, 1)}}, r"nonlinear term 'exp\(a\*u\)'"),
        (None, {"oe": "y", "input": "u", "nf": 1, "nb": 1}, "output-error"),
    ],
)
def test_refusals_come_before_any_reading(equation, keywords, reason):
    unreadable = split(plant(9), [], read=lambda part: 1 / 0)
    with pytest.raises(hullfit.InputError, match=reason):
        hullfit.dask.fit(unreadable, equation, **{"bound": 0.05, **keywords})


def test_a_frame_that_changes_is_refused():
    random = np.random.default_rng(6)
    frame = split(plant(), [1000], read=lambda part: part.assign(u=random.permutation(part.u)))
    with pytest.raises(hullfit.InputError, match="partition 0 has changed"):
        hullfit.dask.fit(frame, ARX, bound=9, scheduler="synchronous")


def test_no_partition_outlives_its_task():
    def simulate(seed):
        return regression(50_000, 2, seed)[0]

    frame = dd.from_map(simulate, range(32), meta=simulate(0).iloc[:0])
    tracemalloc.start()
    fit = hullfit.dask.fit(frame, "y = a*x0 + b*x1 + c*x1[k-2]", bound=0.1, scheduler="synchronous")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert fit.rows == 32 * 50_000 - 2
    assert peak < 8 * simulate(0).memory_usage().sum()


def test_a_cluster_that_loses_a_worker(tmp_path):
    table, readings, killed = plant(), tmp_path / "readings", tmp_path / "killed"

    def read(part):
        with open(readings, "a") as log:
            log.write(".")
        # Midway through the second pass, when the worker holds digests that others need.
        if len(part) and readings.stat().st_size > 45 and not killed.exists():
            killed.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return part

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, local_directory=tmp_path, **options) as cluster:
        with Client(cluster) as client:
            before = client.run(os.getpid).values()
            ours = hullfit.dask.fit(split(table, [100] * 29, read), ARX, bound=0.05)
            assert int(killed.read_text()) in before
            table.loc[2000, "u"] = np.nan
            with pytest.raises(hullfit.InputError, match="data row 2001, column 'u'"):
                hullfit.dask.fit(split(table, [1500]), ARX, bound=0.05)
    assert_same(ours, hullfit.fit(plant(), ARX, bound=0.05))


def test_the_guide(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "dask.md").read_text()
    monkeypatch.chdir(tmp_path)
    table = plant()
    table["y"] = 0.0
    for k, error in enumerate(table.z - 2 * table.x - 1):
        table.at[k, "y"] = 0.8 * table.y[max(k - 1, 0)] + 0.5 * table.u[max(k - 1, 0)] + error
    for number in range(3):
        rows = table.iloc[1000 * number:1000 * (number + 1)]
        rows.to_csv(f"log-{number}.csv", index=False)
        unit = {"x": rows.x, "y": rows.z + 0.1 * rows.x * (number == 1)}
        pd.DataFrame(unit).to_csv(f"unit-{number}.csv", index=False)
    names = {}
    with warnings.catch_warnings():
        warnings.simplefilter("error", hullfit.HullfitWarning)
        exec("".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    equation, derived = "y = a*y[k-1] + b*u[k-1]", {"gain": "b/(1 - a)"}
    theirs = hullfit.fit(table, equation, bound=0.05, derived=derived)
    assert_same(hullfit.load("plant.json"), theirs)
    assert list(names["off_specification"].index) == ["unit-1.csv"]
