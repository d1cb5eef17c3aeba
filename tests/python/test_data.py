"""Arrays and DataFrames on their way in."""

import gc
import tracemalloc
import weakref
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import hullfit

LINE = "y = a*x + b"
LONG = 70_000


def long_line():
    random = np.random.default_rng(2)
    x = random.normal(size=LONG)
    return {"x": x, "y": 2 * x + 1 + random.uniform(-0.099, 0.099, LONG)}


def as_read(column):
    return hullfit.read({"x": column})["x"]


def test_every_layout_gives_the_same_intervals(line):
    expected = hullfit.fit(line, LINE, bound=0.1).intervals
    x, y = line["x"], line["y"]
    matrix = np.column_stack([x, y])
    packed = np.zeros(len(x), dtype=[("pad", "u1"), ("x", "f8"), ("y", ">f8")])
    packed["x"], packed["y"] = x, y
    for data, keywords in [
        (pd.DataFrame(line), {}),
        (pd.DataFrame(line).set_index("x"), {}),
        (pd.DataFrame(matrix), {"names": ["x", "y"]}),
        (pd.DataFrame(line).assign(label="text", z=1j), {}),
        ({"x": x.tolist(), "y": tuple(y)}, {}),
        ({"x": x[::-1].copy()[::-1], "y": matrix[:, 1]}, {}),
        ({"x": x[:, None], "y": pd.Series(y)}, {}),
        (matrix, {"names": "x,y"}),
        (np.asfortranarray(matrix), {"names": ["x", "y"]}),
        (matrix.tolist(), {"names": ["x", "y"]}),
        (packed, {}),
        ([packed[:9], packed[9:]], {}),
        (pd.DataFrame(line).to_dict("records"), {}),
        ([pd.DataFrame(line)[:15], {"y": y[15:], "x": x[15:]}], {}),
    ]:
        assert hullfit.fit(data, LINE, bound=0.1, **keywords).intervals == expected


def test_reading_tells_of_breaks(tmp_path):
    for name in "ab":
        (tmp_path / name).write_text("y\n1\n2\n")
    with pytest.warns(hullfit.Note, match="data row 3 does not follow on"):
        table = hullfit.read([tmp_path / "a", tmp_path / "b"])
    assert table["y"].tolist() == [1, 2, 1, 2] and table.attrs["breaks"] == [2]


def test_columns_are_named_as_in_files():
    matrix = np.arange(6.0).reshape(3, 2)
    assert list(hullfit.read(matrix)) == ["c1", "c2"]
    table = hullfit.read({"X": matrix, 7: [1, 2, 3], ("a", "b"): 0.5})
    assert list(table) == ["X_1", "X_2", "7", "a.b"]
    assert table["X_2"].tolist() == [1, 3, 5] and table["a.b"].tolist() == [0.5] * 3


@pytest.mark.parametrize(
    "column",
    [
        [1.0, float("nan"), 3.0],
        [1, None, 3],
        [Decimal(1), pd.NA, Fraction(3)],
        np.ma.array([1.0, 99.0, 3.0], mask=[0, 1, 0]),
        np.ma.array([1, 2**62 + 1, 3], mask=[0, 1, 0]),
        pd.Series([1, None, 3], dtype="Int64"),
        pd.Series([1, None, 3], dtype="Float64"),
        pd.Series([1, None, 3], dtype="category"),
        pd.Series([1, None, 3], dtype="Sparse[float]"),
        np.array([1, "NaT", 3], dtype="M8[s]"),
        pd.to_timedelta([1, None, 3], unit="s"),
    ],
)
def test_each_kind_of_missing_value(column):
    data = {"x": column, "y": [2, 50, 6]}
    with pytest.raises(hullfit.InputError, match="data row 2, column 'x': the value is missing"):
        hullfit.fit(data, "y = a*x", bound=0.3)
    fit = hullfit.fit(data, "y = a*x", bound=0.3, missing="skip")
    assert fit.skipped == 1 and fit.intervals["a"] == pytest.approx((1.9, 2.1))


def test_times_are_the_nearest_seconds():
    ticks = np.random.default_rng(3).integers(-2 * 10**18, 2 * 10**18, 2000)
    ticks[:500] //= 10**8
    expected = [float(Fraction(int(tick), 10**9)) for tick in ticks]
    assert as_read(ticks.view("M8[ns]")).tolist() == expected
    assert as_read([pd.Timestamp(tick) for tick in ticks[400:600]]).tolist() == expected[400:600]
    local = pd.Series(pd.to_datetime(["1970-01-02 01:00"]).tz_localize("Europe/Paris"))
    assert as_read(local).tolist() == as_read(np.array(["1970-01-02"], "M8[D]")).tolist() == [86400]
    assert as_read(local[0].to_pydatetime()).tolist() == [86400]


@pytest.mark.parametrize(
    "x, origin",
    [
        (np.array([2**53 + 1]), 2**53),
        (np.array([2**53 + 1], np.uint64), 2**53),
        (pd.Series([2**53 + 1], dtype="Int64"), 2**53),
        ([2**53 + 1, 2.0**53 + 2], 2**53),
        ([Fraction(10**20 + 1, 10**20)], 1),
        (np.array([1]).astype(np.longdouble) + np.finfo(np.longdouble).eps, 1),
        (np.array([1_700_000_000 * 10**9 + 1], "M8[ns]"), 1_700_000_000),
    ],
)
def test_digits_that_no_double_holds_are_allowed_for(x, origin):
    """Each x is just above the origin, and its double is the origin itself."""
    fit = hullfit.fit({"x": [0, 2 * origin], "y": [-1, 1]}, f"y = a*sign(x - {origin})", bound=0.1)
    assert np.asarray(fit.predict({"x": x}, noise_free=True)["y_upper"])[0] >= 1


@pytest.mark.parametrize("t", [np.arange(10) * 0.1, np.arange(10) / 10])
def test_a_jump_on_a_sample_keeps_the_truth(t):
    """As a decimal, 0.1 is on the jump, and NumPy agrees; but its double lies above 1/10."""
    fit = hullfit.fit({"t": t, "y": 3 * np.sign(t - 0.1)}, "y = a*sign(t - 0.1)", bound=0.1)
    assert fit.status == "ok" and fit.set.contains([3])


@pytest.mark.filterwarnings("ignore::hullfit.HullfitWarning")
@pytest.mark.parametrize("places", [2, 7, None])
def test_arrays_mean_what_their_csv_does(program, places):
    x = np.random.default_rng(4).normal(size=30) * np.logspace(-3, 3, 30)
    x = x if places is None else x.round(places)
    z = 3 * x if places is None else (3 * x).round(places)
    frame = pd.DataFrame({"x": x, "z": z, "y": x + 1})
    frame.to_csv("data.csv", index=False)
    ours, files = (hullfit.fit(d, "y = a*x + c*z + b", bound=0.1) for d in (frame, "data.csv"))
    assert (ours.intervals, ours.tight) == (files.intervals, files.tight)
    assert np.isfinite(ours.intervals["b"]).all() == (places is not None)


def test_single_precision_is_taken_as_it_stands():
    fit = hullfit.fit({"y": np.float32([0.1])}, "y = a", bound=1e-12)
    assert fit.set.contains([float(np.float32(0.1))]) and not fit.set.contains([0.1])
    assert "y has fewer digits than float64" in fit.notes[0]


@pytest.mark.parametrize(
    "data, message",
    [
        ({"x": [1, 2], "y": [1]}, "column 'y' has 1 value but 'x' has 2"),
        ({"x": [1, "2,5"], "y": [1, 2]}, "column 'x': '2,5' in data row 2 is not a number"),
        ({"x": np.array([1j, 2]), "y": [1, 2]}, "column 'x': its type is complex128"),
        ({"x": [1, np.inf], "y": [1, 2]}, "data row 2, column 'x': .* not a finite number"),
        ({"x": np.zeros((2, 2, 2)), "y": [1, 2]}, r"the shape is \(2, 2, 2\)"),
        ({"x": [[1], [2, 3]], "y": [1, 2]}, "column 'x'"),
        ({"x": pd.Series([1, 2]), "y": pd.Series([1, 2], index=[1, 0])}, "different indexes"),
        (pd.DataFrame([[1, 2, 3]], columns=["x", "x", "y"]), "could be column 1"),
        (pd.DataFrame({"x": [], "y": []}), "there are no rows"),
        ({}, "there are no columns"),
        (7, "must be a path, a DataFrame"),
        (["a.csv", {"x": [1]}], "mix files with arrays"),
    ],
)
def test_bad_data(data, message):
    with pytest.raises(hullfit.InputError, match=message):
        hullfit.fit(data, LINE, bound=0.1)


def test_long_columns_are_borrowed_and_given_back():
    data = long_line()
    alive = weakref.ref(data["x"])
    tracemalloc.start()
    fit = hullfit.fit(data, LINE, bound=0.1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * LONG
    del data
    assert alive() is not None
    del fit
    gc.collect()
    assert alive() is None


def test_a_borrowed_array_is_never_written_to():
    data = long_line()
    data["x"][[5, 9]] = np.array([0x7FF8000300000000, 0xFFF8000000000000], np.uint64).view(float)
    data["y"][7] = np.nan
    before = [column.tobytes() for column in data.values()]
    assert hullfit.fit(data, LINE, bound=0.1, missing="skip").skipped == 3
    assert [column.tobytes() for column in data.values()] == before


@pytest.mark.parametrize("wrap", [dict, pd.DataFrame])
def test_changing_an_array_leaves_the_result_as_it_was(wrap, tmp_path):
    data = wrap(long_line())
    fit, twin = (hullfit.fit(each, LINE, bound=0.1) for each in (data, long_line()))
    np.asarray(data["y"])[:] += 5
    assert fit.intervals == twin.intervals
    assert fit.set.support([1, 3]) == twin.set.support([1, 3])
    assert fit.to_dict()["results"][0]["set"] == twin.to_dict()["results"][0]["set"]
    for use in (fit.plot, lambda: fit.report(tmp_path / "report.html")):
        with pytest.raises(hullfit.InputError, match="column 'y': its array has been changed"):
            use()
