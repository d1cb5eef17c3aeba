"""Studies, against NumPy and the program. Their data are simulated."""

import numpy as np
import pytest

import hullfit

LINE = {"model": {"parameters": ["a", "b"], "equations": "y = a*x + b"}, "noise": {"bound": 0.1}}
INPUTS = {"x": np.arange(1.0, 21)}
TRUTH = {"a": 2, "b": 1}


def test_threads_give_the_programs_runs(program, root):
    pipeline = root / "configs/study.yaml"
    grid = {"data.rows": [(1, 20), (1, 40)]}
    runs = hullfit.study(pipeline, seeds=2, vary=grid, threads=3).runs
    settings = ["--set", "study.seeds=2", "--set", "study.vary={data.rows: [[1, 20], [1, 40]]}"]
    rows = program("study", pipeline, *settings, "--csv", "-").rows
    assert list(runs.columns) == [*rows[0], "message"]
    assert runs["holds_truth"].dtype == bool and runs["holds_truth"].all()
    for name, kind in (("data.rows", str), ("seed", int), ("estimator", str), ("a1_lower", float)):
        assert list(runs[name]) == [kind(row[name]) for row in rows]


def test_medians_are_numpys(tmp_path):
    found = hullfit.study(LINE, INPUTS, truth=TRUTH, seeds=10, vary={"noise.bound": [0.1, 0.3]})
    runs, medians = found.runs, found.medians.set_index("noise.bound")
    for bound, group in runs.groupby("noise.bound"):
        expected = np.quantile(group["a_upper"] - group["a_lower"], [0.25, 0.5, 0.75])
        figures = medians.loc[bound, ["a_width_q1", "a_width", "a_width_q3"]]
        assert list(figures) == pytest.approx(expected)
        assert medians.loc[bound, "held"] == 10
    assert "10/10" in repr(found)
    found.save_latex(tmp_path / "table.tex")
    assert "10/10 &" in (tmp_path / "table.tex").read_text()


def test_the_plot_shows_the_medians_and_marks_an_infinite_one():
    from matplotlib.figure import Figure

    grid = {"data.rows": [[1, 20], [1, 1], [1, 5]]}
    found = hullfit.study(LINE, INPUTS, truth=TRUTH, seeds=3, vary=grid)
    ax = found.plot("a", ax=Figure().subplots())
    rows, widths = ax.lines[0].get_data()
    assert list(rows) == [1, 5, 20]
    assert list(widths[1:]) == list(found.medians["a_width"][[2, 0]])
    assert [text.get_text().strip() for text in ax.texts] == ["∞"]
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")


def test_a_failure_is_a_line_and_bad_input_an_error():
    with pytest.warns(hullfit.HullfitWarning, match="has only 20"):
        found = hullfit.study(LINE, INPUTS, truth=TRUTH, vary={"data.rows": [[1, 5], [1, 50]]})
    assert list(found.runs["status"]) == ["ok", "failed"]
    assert list(found.runs["holds_truth"]) == [True, None]
    with pytest.raises(hullfit.InputError, match="did you mean 'bound'"):
        hullfit.study(LINE, INPUTS, truth=TRUTH, vary={"noise.bund": range(1, 3)})


def test_a_python_estimator_runs_and_its_set_is_asked_not_its_intervals():
    @hullfit.register
    class Corner(hullfit.Estimator):
        name = "corner"

        def estimate(self, problem):
            if len(problem.outputs) < 20:
                raise ArithmeticError("too few rows")
            # Its intervals are both [0, 2.5], but a + b is 3 at the truth.
            return hullfit.sets.polytope([[-1, 0], [0, -1], [1, 1]], [0, 0, 2.5])

    pipeline = {**LINE, "estimators": ["corner", "polytope"]}
    grid = {"data.rows": [[1, 5], [1, 20]]}
    try:
        with pytest.warns(hullfit.HullfitWarning) as caught:
            runs = hullfit.study(pipeline, INPUTS, truth=TRUTH, vary=grid, threads=2).runs
    finally:
        hullfit.unregister("corner")
    assert list(runs["holds_truth"]) == [None, True, False, True]
    assert runs["a_lower"][2] < 2 < runs["a_upper"][2] and "too few rows" in runs["message"][0]
    assert any("corner is wrong" in str(each.message) for each in caught)
