"""Keeping, showing and sharing a result."""

import concurrent.futures
import copy
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from html.parser import HTMLParser

import numpy as np
import pytest
from matplotlib.figure import Figure

import hullfit

LINE = "y = a*x + b"

pytestmark = pytest.mark.filterwarnings("ignore::hullfit.HullfitWarning")


def python(script):
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)


def test_saving_and_pickling(program, line):
    results = hullfit.fit(line, LINE, bound=0.1, compare=True)
    results.save("all.json")
    results["ellipsoid"].save("one.json")
    for twin in (hullfit.load("all.json"), pickle.loads(pickle.dumps(results)), copy.copy(results)):
        assert twin.to_dict() == results.to_dict()
        assert twin["ellipsoid"].set.support([1, 2]) == results["ellipsoid"].set.support([1, 2])
    assert repr(pickle.loads(pickle.dumps(results))) == repr(results)
    assert pickle.loads(pickle.dumps(results.set)).contains([2, 1])
    assert list(hullfit.load("one.json")) == ["ellipsoid"]
    with open("new.csv", "w") as file:
        file.write("x\n3\n")
    printed = program("predict", "one.json", "new.csv").rows[0]
    assert results["ellipsoid"].predict({"x": 3})["y_upper"] == [float(printed["y_upper"])]


def test_every_released_result_opens(root):
    files = [path for path in (root / "tests/fixtures").rglob("*.json") if "results" in
             json.loads(path.read_text())]
    assert files
    for path in files:
        result, tree = hullfit.load(path), json.loads(path.read_text())
        assert result.parameters == tuple(tree["parameters"])
        assert all(name in repr(result) for name in result)


def test_saving_loses_nothing(program):
    with open("data.csv", "w") as file:
        file.write("y\n1\n")
    fit = hullfit.fit("data.csv", "y = a", bound=1)
    data = os.path.abspath("data.csv")
    os.mkdir("elsewhere")
    os.chdir("elsewhere")
    for write in (fit.save, fit.report):
        with pytest.raises(hullfit.InputError):
            write(data)
    assert open(data).read() == "y\n1\n"
    with pytest.raises(hullfit.InputError, match="data.csv"):
        hullfit.load(data)
    with pytest.raises(OSError, match="No space"):
        fit.save("/dev/full")
    fit.report("report.html")
    assert "<svg" in open("report.html").read()


def test_users_text_stays_text():
    class Page(HTMLParser):
        tags, text = set(), ""

        def handle_starttag(self, tag, attributes):
            self.tags.add(tag)

        def handle_data(self, data):
            self.text += data

    name = "<script>$\\frac$\x1b"
    pipeline = {"model": {"output": name, "intercept": True}, "noise": {"bound": 1}}
    fit = hullfit.run(pipeline | {"estimators": [{"plugin": "polytope", "name": name}]}, {name: 1})
    for shown in (fit, fit.predict({name: 1})):
        page = Page()
        page.feed(shown._repr_html_())
        assert "table" in page.tags and "script" not in page.tags and "<script>$" in page.text
        assert "\x1b" not in repr(shown)
    for draw in (fit.plot, fit.plot_set):
        draw(ax=Figure().subplots()).figure.draw_without_rendering()


def test_plots_show_the_answers(line):
    fit = hullfit.fit(line, LINE, bound=0.1)
    line["y"][7] += 1
    own, new, shadow = Figure().subplots(3)
    assert fit.plot(ax=own) is own and (own.get_xlabel(), own.get_ylabel()) == ("x", "y")
    assert [each.get_label() for each in own.lines] == ["measured"]
    fit.plot(line, ax=new)
    assert new.lines[-1].get_xydata().tolist() == [[line["x"][7], line["y"][7]]]
    band = new.collections[0].get_paths()[0].vertices
    assert band[:, 1].max() == pytest.approx(fit.predict(line)["y_upper"].max(), rel=1e-14)
    corners = fit.plot_set("b", "a", ax=shadow).patches[-1].get_path().vertices
    np.testing.assert_allclose(corners.min(axis=0), fit.lower[::-1], rtol=1e-6)


def test_threads_share_a_result_and_fit_at_once():
    random = np.random.default_rng(5)
    X = random.normal(size=(400, 6))
    data = {"x": X, "y": X.sum(axis=1) + random.uniform(-0.1, 0.1, 400)}
    equation = "y = " + " + ".join(f"a{j}*x_{j}" for j in range(1, 7))
    directions = random.normal(size=(24, 6))

    def ask(fit, direction):
        own = hullfit.fit(data, equation, bound=0.1, rows=(1, 40), plugin="ellipsoid")
        bands = fit.predict({"x": np.outer([1, 2], direction)})
        return [fit.set.support(direction), *bands["y_upper"], *own.upper]

    alone, shared = (hullfit.fit(data, equation, bound=0.1) for _ in range(2))
    with concurrent.futures.ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(ask, [shared] * len(directions), directions))
    np.testing.assert_allclose(answers, [ask(alone, each) for each in directions], rtol=1e-9)


@pytest.mark.parametrize("raised", [KeyboardInterrupt, TimeoutError])
def test_other_threads_run_and_a_signal_stops_the_work(line, tmp_path, raised):
    """The fit reads a pipe that never ends, so only another thread's signal can end it."""
    def handler(*_):
        raise raised

    def interrupt():
        with open(pipe, "w"):
            os.kill(os.getpid(), signal.SIGINT)
            is_over.wait(60)

    pipe, is_over = tmp_path / "pipe", threading.Event()
    os.mkfifo(pipe)
    fit = hullfit.fit(line, LINE, bound=0.1)
    before = signal.signal(signal.SIGINT, handler)
    other = threading.Thread(target=interrupt)
    other.start()
    try:
        with pytest.raises(raised) as caught:
            fit.predict(pipe)
        assert caught.value.__context__ is None and other.is_alive()
    finally:
        signal.signal(signal.SIGINT, before)
        is_over.set()
        other.join()
    assert len(fit.predict(line)["row"]) == 40


def test_only_numpy_is_needed_and_a_busy_daemon_lets_python_end():
    finished = python("""
import sys, threading
sys.modules.update(dict.fromkeys(["pandas", "matplotlib", "sklearn", "dask", "scipy"]))
import hullfit, numpy
data = {"y": numpy.zeros(70_000)}
fit = hullfit.fit(data, "y = a", bound=1)
print(fit.predict({"y": 0})["y_upper"].round(6))
def work():
    while True:
        hullfit.fit(data, "y = a", bound=1).set.support([1])
for _ in range(3):
    threading.Thread(target=work, daemon=True).start()
hullfit.fit(data, "y = a", bound=1)
""")
    assert (finished.returncode, finished.stdout, finished.stderr) == (0, "[2.]\n", "")
