"""What the package's tests share. Their data are simulated."""

import csv
import io
import os
import subprocess
from pathlib import Path

os.environ.setdefault("MPLBACKEND", "agg")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np  # noqa: E402
import pytest  # noqa: E402

import hullfit  # noqa: E402

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.fsdecode(hullfit._core.prefix()))


@pytest.fixture
def root():
    """The checkout."""
    return ROOT


@pytest.fixture
def program(tmp_path, monkeypatch):
    """Runs the built program in an empty working folder, and gives the finished process."""
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0):
        finished = subprocess.run(
            [BUILD / "bin/hullfit", *map(str, words)], capture_output=True, text=True
        )
        assert finished.returncode == status, finished.stderr
        finished.rows = list(csv.DictReader(io.StringIO(finished.stdout)))
        return finished

    return run


@pytest.fixture
def line():
    """y = 2x + 1, within 0.1."""
    random = np.random.default_rng(1)
    x = np.linspace(0, 10, 40)
    return {"x": x, "y": 2 * x + 1 + random.uniform(-0.1, 0.1, len(x))}
