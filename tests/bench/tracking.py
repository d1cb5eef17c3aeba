"""Tracking's rival: refitting the rows that count with SciPy's HiGHS after each row.

usage: tracking.py FILE BOUND WINDOW DRIFT COUNT
Prints each parameter's two ends after the last row, then the mean seconds of the last COUNT rows.
"""

import sys
import time

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog


def hull(rows: NDArray[np.float64], bound: float, drift: float) -> list[float]:
    regressors, outputs = rows[:, :-1], rows[:, -1]
    widened = bound + drift * np.arange(len(rows))[::-1] * np.abs(regressors).sum(axis=1)
    normals = np.vstack([regressors, -regressors])
    offsets = np.concatenate([outputs + widened, widened - outputs])
    return [
        sign * linprog(sign * axis, normals, offsets, bounds=(None, None), method="highs").fun
        for axis in np.eye(regressors.shape[1])
        for sign in (1, -1)
    ]


def main(path: str, bound: float, window: int, drift: float, count: int) -> None:
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    ends = range(len(table) - count + 1, len(table) + 1)
    start = time.perf_counter()
    hulls = [hull(table[end - window:end], bound, drift) for end in ends]
    print(*hulls[-1], (time.perf_counter() - start) / count)


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4]), int(sys.argv[5]))
