"""hullfit.fit on arrays in memory, against numpy.linalg.lstsq on the same numbers.

usage: arrays.py ROWS PARAMETERS LARGEST_ERROR BOUND
For a row-major matrix and then a column-major one, prints the median seconds of both.
"""

import statistics
import sys
import timeit
from collections.abc import Callable

import numpy as np

import hullfit

RUNS = 7


def seconds_of(work: Callable[[], object]) -> float:
    return statistics.median(timeit.repeat(work, number=1, repeat=RUNS))


def main(rows: int, count: int, largest_error: float, bound: float) -> None:
    random = np.random.default_rng(9)
    regressors, truth = random.normal(size=(rows, count)), random.normal(size=count)
    outputs = regressors @ truth + random.uniform(-largest_error, largest_error, rows)
    equation = "y = " + " + ".join(f"a{j}*x_{j}" for j in range(1, count + 1))
    for matrix in (regressors, np.asfortranarray(regressors)):
        data = {"x": matrix, "y": outputs}
        fit = hullfit.fit(data, equation, bound=bound)
        assert fit.certified and fit.tight and fit.complete and truth in fit.set
        print(seconds_of(lambda: hullfit.fit(data, equation, bound=bound)))
        print(seconds_of(lambda: np.linalg.lstsq(matrix, outputs, rcond=None)))


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]), float(sys.argv[4]))
